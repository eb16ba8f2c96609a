import fs from "node:fs";
import { noise, project, prose } from "./project.js";

const user = `
  import fs from "node:fs";
  import { assets, toDirectory } from "./out.mjs";
  const dir = toDirectory(assets, { cacheDir: process.argv[2] });
  for (const it of assets.walk()) {
    if (it.isFile() && !fs.readFileSync(dir + it.path).equals(assets.readFile(it.path))) throw new Error(it.path);
  }
  console.log(dir);`;

/** A project with a `--node` module of `count` texts and more. `user.mjs` copies and compares it. */
export async function copyProject(count) {
  const p = project({
    "in/run": "#!/bin/sh\necho ran",
    "in/z": noise(9e5),
    "in/kept/.keep": "",
    "user.mjs": user,
  });
  for (let i = 0; i < count; i++) p.write({ [`in/${i % 7}/${i}.txt`]: prose(`${i}`) });
  fs.chmodSync(p.at("in/run"), 0o755);
  return { p, assets: await p.embed("in", "--node", "--mode", "preserve") };
}
