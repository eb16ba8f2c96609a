// Runs in containers, which have process ids and mounts of their own.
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

/** Runs the command in a mount namespace of its own, after the shell commands `mounts`. */
function runWithMounts(p, mounts, ...args) {
  const script = `${mounts} && exec "$@"`;
  return p.exec("unshare", [
    "-U",
    "-r",
    "-m",
    "sh",
    "-c",
    script,
    "sh",
    process.execPath,
    bin,
    ...args,
  ]);
}

const readOnly = "mount --bind out out && mount -o remount,bind,ro out";

test.each([
  ["a folder that can be written", "true"],
  ["a read-only folder", readOnly],
])("an output that is mounted by itself in %s asks for its folder", (_, mounts) => {
  const p = project({ "in/a": "a", "host.ts": "", "out/a b.ts": "" });
  expect(
    runWithMounts(p, `${mounts} && mount --bind host.ts "out/a b.ts"`, "in", "-o", "out/a b.ts"),
  ).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("Mount its folder instead"),
  });
});

test.each([
  [["in", "-o", "out/new/deep/a.ts"]],
  [["extract", "assets.gen.ts", "out/new/deep"]],
  [["ls", "assets.gen.ts", "--html", "out/new/a.html"]],
])("%j says that the filesystem is read-only", async (args) => {
  const p = project({ "in/a": "a", "out/": "" });
  await p.ok("in");
  expect(runWithMounts(p, readOnly, ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("the filesystem is read-only"),
  });
});
