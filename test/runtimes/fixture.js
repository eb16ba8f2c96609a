import { createHash } from "node:crypto";
import fs from "node:fs";
import { noise, project, prose } from "../support/project.js";

export const files = {
  "/big.txt": prose("big", 50_000),
  "/caf\u00e9/a.css": prose("a"),
  "/empty.txt": "",
  "/noise.bin": noise(70_000),
  "/twin.txt": prose("a"),
};

/** What `probe` has to report. */
export const hashes = Object.fromEntries(
  Object.entries(files).map(([path, content]) => {
    const hash = createHash("sha256").update(content).digest("hex");
    return [path, [hash, hash, hash]];
  }),
);

/** A project with the modules, `assets.mjs` and `solid.mjs`, that every runtime is given. */
export async function fixture(more = {}) {
  const p = project({
    "probe.mjs": fs.readFileSync(new URL("probe.js", import.meta.url)),
    ...more,
  });
  for (const [path, content] of Object.entries(files)) p.write({ [`in${path}`]: content });
  await p.ok("in", "-o", "assets.mjs", "--http", "--brotli");
  await p.ok("in", "-o", "solid.mjs", "--solid");
  return p;
}
