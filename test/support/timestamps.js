import fs from "node:fs";
import { isVersionReliable } from "../../dist/src/select/listings.js";
import { eventually } from "./project.js";

/** Waits until all in `dir` is old enough for a live filesystem to cache what it reads of it. */
export async function outlastTimestamps(dir) {
  const paths = [dir, ...fs.readdirSync(dir, { recursive: true }).map((it) => `${dir}/${it}`)];
  const stats = paths.map((it) => fs.lstatSync(it));
  await eventually(() => stats.every(isVersionReliable)).toBe(true);
}
