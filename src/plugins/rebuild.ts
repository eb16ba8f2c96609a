// A watcher rebuilds when a module changes. An error changes no module, so to have it reported, a
// plugin changes the time of a watched file.
import { statSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { tryOrUndefined } from "../../templates/host.ts";
import { randomTag } from "../base/temporary.ts";

/** webpack does not trust the time of a younger file, and builds again. */
const TRUSTED_AGE_MS = 10_000;

export function touch(files: string[], time: Date = new Date()): void {
  for (const file of files) tryOrUndefined(() => utimesSync(file, time, time));
}

/** Makes young files old enough for a watcher to trust their times. */
export function backdate(files: string[]): void {
  const trusted = new Date(Date.now() - TRUSTED_AGE_MS);
  const young = files.filter((file) => tryOrUndefined(() => statSync(file).mtime > trusted));
  touch(young, trusted);
}

/** A path for a watcher to watch in place of a module. Nothing is there yet. */
export function standInPath(): string {
  return path.join(tmpdir(), `embed-assets-watch-${randomTag()}`);
}

export function createStandIn(file: string = standInPath()): string {
  writeFileSync(file, "", { flag: "wx" });
  return file;
}
