import fs from "node:fs";
import { noise, project, prose } from "./project.js";

/** A project with each kind of entry in `in`, its module's filesystem, and `toNodeFs` of that. */
export async function embedForNodeFs() {
  const p = project({
    "in/a.txt": `\ufeffcaf\u00e9 ${prose("a", 9000)}`,
    "in/d/b.bin": noise(300),
    "in/d/e/\u00e9": "",
    "in/d/run": "#!/bin/sh",
    "in/hollow/.keep": "",
  });
  fs.chmodSync(p.at("in/d/run"), 0o755);
  await p.ok("in", "-o", "out.mjs", "--node", "--dot", "--mode", "preserve");
  const { assets, toNodeFs } = await p.load("out.mjs");
  return { p, assets, ours: toNodeFs(assets) };
}
