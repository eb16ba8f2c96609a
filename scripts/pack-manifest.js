// An install from a git URL needs the `prepare` script, and npm warns about it in a tarball, which
// is already built. So `npm pack` sets it aside: `before` as it starts, and `after` when it is done.
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";

const original = "package.json.orig";
if (existsSync(original)) renameSync(original, "package.json");
if (process.argv[2] === "before") {
  const manifest = JSON.parse(readFileSync("package.json", "utf8"));
  delete manifest.scripts.prepare;
  renameSync("package.json", original);
  writeFileSync("package.json", `${JSON.stringify(manifest, null, 2)}\n`);
}
