// What counts as the same output, for a run that writes and for --check.
import fs from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { noise, project } from "../../support/project.js";

afterEach(() => vi.restoreAllMocks());

const plain = ["in", "--plain", "-o", "a.mjs"];

test.each([
  ["code after its end", (text) => `${text}throw 1;\n`],
  ["a semicolon missing from a file's text", (text) => text.replace("SELECT 1;", "SELECT 1")],
  [
    "a semicolon missing in the middle of a line",
    (text) => text.replace("assets; DO", "assets DO"),
  ],
  ["a carriage return in the middle of a line", (text) => text.replace("SELECT", "SEL\rECT")],
])("a module with %s is stale, and is written again", async (_, damage) => {
  const p = project({ "in/a.sql": "SELECT 1;\n" });
  await p.ok(...plain);
  const good = p.read("a.mjs");
  expect((await p.edit("a.mjs", damage).run(...plain, "--check")).status).toBe(1);
  await p.ok(...plain, "--force");
  expect(p.read("a.mjs")).toBe(good);
});

test("a run restores the line endings that --check accepts", async () => {
  const p = project({ "in/a.sql": "SELECT 1;\n" });
  await p.ok(...plain);
  const good = p.read("a.mjs");
  await p.edit("a.mjs", (text) => text.replaceAll("\n", "\r\n")).ok(...plain);
  expect(p.read("a.mjs")).toBe(good);
});

test("a run fails if the start of the old module, which it copies, is cut off meanwhile", async () => {
  const p = project({ "in/a": noise(2e5), "in/b": "old" });
  await p.ok("in");
  const { fchmodSync } = fs;
  vi.spyOn(fs, "fchmodSync").mockImplementation((...args) => {
    fs.truncateSync(p.at("assets.gen.ts"), 100);
    fchmodSync(...args);
  });
  expect(await p.write({ "in/b": "new" }).fails("in")).toContain("another program changed it");
});

test("a run starts again if a part is replaced by one of the same size and time", async () => {
  const p = project({ "in/a": "aaaa", "in/b": "bbbb" });
  const args = ["in", "--split", "-o", "a.mjs"];
  await p.ok(...args);
  const part = p
    .list("a.mjs.parts")
    .map((it) => `a.mjs.parts/${it}`)
    .find((it) => p.read(it).includes('"/a"'));
  const good = p.read(part);
  p.write({ swapped: good.replace("YWFhYQ", "eHh4eA"), "in/b": "edit" });
  for (const name of [part, "swapped"]) fs.utimesSync(p.at(name), 5, 5);
  // The run has compared all its files by the time it writes its lock.
  const { writeFileSync } = fs;
  vi.spyOn(fs, "writeFileSync").mockImplementation((file, ...rest) => {
    if (/claim/.test(file) && fs.existsSync(p.at("swapped")))
      fs.renameSync(p.at("swapped"), p.at(part));
    writeFileSync(file, ...rest);
  });
  await p.ok(...args);
  expect([p.list().includes("swapped"), p.read(part)]).toEqual([false, good]);
});

test("--dry-run writes no file, not even for a moment", async () => {
  const p = project({ "in/a": "a" });
  const openSync = vi.spyOn(fs, "openSync");
  await p.ok("in", "--dry-run");
  expect(new Set(openSync.mock.calls.map(([, flags]) => flags))).not.toContain("wx");
  await p.ok("in");
  expect(openSync.mock.calls.map(([, flags]) => flags)).toContain("wx");
});
