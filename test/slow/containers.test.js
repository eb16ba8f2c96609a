// Runs that share a folder, but not their process ids.
import fs from "node:fs";
import { expect, test } from "vitest";
import { bin, eventually, project, startProcess } from "../support/project.js";

/** Holds a run just before its first rename, until the file `go` exists. */
const pause = `const fs = require("node:fs"), { renameSync } = fs;
  fs.renameSync = (...args) => {
    fs.writeFileSync("waiting", "");
    while (!fs.existsSync("go")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    renameSync(...args);
  };`;

test("a run in a container leaves the temporary files of one outside alone", async () => {
  const p = project({ "in/a": "a", "pause.cjs": pause });
  await p.ok("in", "-o", "out/b.ts");
  const args = ["-r", "./pause.cjs", bin, "in", "-o", "out/a.ts"];
  const outside = startProcess(process.execPath, args, { cwd: p.dir });
  await eventually(() => p.list()).toContain("waiting");
  const before = p.list("out");
  expect(before.filter((it) => it.endsWith(".tmp"))).toHaveLength(2);
  p.must("unshare", ["-U", "-r", "-p", "-f", process.execPath, bin, "in", "-o", "out/b.ts"]);
  expect(p.list("out")).toEqual(before);
  p.write({ go: "" });
  expect((await outside.ended).status, outside.output).toBe(0);
});

test("what a run on another machine left is removed once it is old", async () => {
  const [young, old] = ["1-0a_1", "1-0a_2"].map((it) => `.embed-assets-${it}.tmp`);
  const p = project({ "in/a": "a", [`out/${young}`]: "", [`out/${old}`]: "" });
  fs.utimesSync(p.at(`out/${old}`), 1, Date.now() / 1000 - 7200);
  await p.ok("in", "-o", "out/a.ts");
  expect(p.list("out")).toEqual([young, "a.ts"]);
});
