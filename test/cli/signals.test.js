import { expect, test } from "vitest";
import { bin, eventually, project, prose, startProcess } from "../support/project.js";
import { withThreadHooks } from "../support/threads.js";

test.each(["SIGINT", "SIGTERM"])("%s stops a scan that would never end", async (signal) => {
  const stall =
    'const fs = require("node:fs"); fs.readdirSync = () => { fs.writeSync(1, "scanning"); for (;;); };';
  const p = project({ "in/a": "", "stall.cjs": stall });
  const child = startProcess(process.execPath, ["-r", "./stall.cjs", bin, "in"], { cwd: p.dir });
  await eventually(() => child.output).toBe("scanning");
  child.kill(signal);
  expect((await child.ended).signal).toBe(signal);
});

const enoughForWorkers = { "in/b": Buffer.alloc(6e6, "b"), "in/c": Buffer.alloc(6e6, "c") };

async function generated() {
  const p = project({ "in/a": prose() });
  await p.ok("in", "-o", "out/a.mjs");
  return { p, before: p.snapshot("out") };
}

test.each(["SIGINT", "SIGTERM", "SIGKILL"])("%s in mid-write", async (signal) => {
  const { p, before } = await generated();
  // With workers that never answer, the run stays in mid-write until the signal comes.
  const env = withThreadHooks(p.write(enoughForWorkers), {
    onWork:
      'fs.writeSync(1, "stalled"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)',
  });
  const args = [bin, "in", "-o", "out/a.mjs", "--comment", "x".repeat(70_000)];
  const child = startProcess(process.execPath, args, { cwd: p.dir, env });
  await eventually(() => child.output).toContain("stalled");
  await eventually(() => p.list("out").join()).toContain(".tmp");
  child.kill(signal);
  expect((await child.ended).signal).toBe(signal);
  expect(p.snapshot("out")).toMatchObject(before);
  if (signal === "SIGKILL") await p.ok("in", "-o", "out/a.mjs");
  expect(p.list("out")).toEqual(["a.d.mts", "a.mjs"]);
});
