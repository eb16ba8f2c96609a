// Streams, handles and bad arguments give the same on `toNodeFs` as on the real disk.
import fs from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { cases, caseTree, runCase } from "../../support/node-fs-cases.js";
import { project } from "../../support/project.js";

let disk;
let ours;
beforeAll(async () => {
  disk = project(caseTree);
  const p = project();
  await p.ok(disk.dir, "--node", "-o", "out.mjs");
  const { assets, toNodeFs } = await p.load("out.mjs");
  ours = toNodeFs(assets);
});

test.each(Object.keys(cases))("%s", async (name) => {
  const expected = await runCase(name, fs, disk.dir);
  expect(JSON.stringify(expected), "the case itself is sound").not.toMatch(/(Type|Reference)Error/);
  expect(await runCase(name, ours, "")).toEqual(expected);
});
