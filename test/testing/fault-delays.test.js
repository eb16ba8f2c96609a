import { withFaults } from "embed-assets/testing";
import { expect, test } from "vitest";
import { noise, project } from "../support/project.js";

test("a fault's delay blocks, and fails only with a code", async () => {
  const assets = await project({ "in/d/b.bin": noise(300), "in/d/run": "#!/bin/sh" }).embed("in");
  const waits = [];
  const { wait } = Atomics;
  Atomics.wait = (...args) => waits.push(args[3]);
  try {
    const slow = withFaults(assets, [
      { path: "run", delay: 30, once: true },
      { path: "*.bin", delay: 40, code: "ETIMEDOUT" },
    ]);
    for (const _ of [1, 2]) expect(slow.readFile("d/run", "utf8")).toBe("#!/bin/sh");
    expect(() => slow.readFile("d/b.bin")).toThrow("ETIMEDOUT");
  } finally {
    Atomics.wait = wait;
  }
  expect(waits).toEqual([30, 40]);
  expect(() => withFaults(assets, { delay: "1s" })).toThrow('"delay"');
});
