import { expect, test } from "vitest";
import { bin, project, prose } from "../support/project.js";

const tree = (word) =>
  Object.fromEntries([1, 2, 3, 4].map((i) => [`in/${i}.txt`, prose(`${word}${i}`)]));
const args = ["in", "-o", "out/a.mjs", "--split"];

test("a run killed at any step leaves all old or all new assets, and the next run tidies up", async () => {
  const killer = `
    const fs = require("node:fs");
    let steps = Number(process.env.STEPS);
    for (const name of ["renameSync", "linkSync", "rmSync"]) {
      const real = fs[name];
      fs[name] = (...args) => (steps-- === 0 ? process.kill(process.pid, "SIGKILL") : real(...args));
    }`;
  const reader =
    'const { assets } = await import("./out/a.mjs"); console.log(assets.glob("*").map((it) => assets.readFile(it, "utf8")[0]).join(""))';
  const p = project({ ...tree("o"), "kill.cjs": killer });
  await p.ok(...args);
  const original = p.snapshot("out");
  const seen = new Set();
  for (let steps = 0, signal = "SIGKILL"; signal; steps++) {
    p.write(tree("n"));
    ({ signal } = p.exec(process.execPath, ["-r", "./kill.cjs", bin, ...args], {
      env: { STEPS: steps },
    }));
    seen.add(p.must(process.execPath, ["--input-type=module", "-e", reader]));
    await p.write(tree("o")).ok(...args);
    expect(p.snapshot("out")).toEqual(original);
  }
  expect([...seen]).toEqual(["oooo\n", "nnnn\n"]);
});
