// `toDirectory` returns a whole copy, whatever happened to the last one.
import fs from "node:fs";
import path from "node:path";
import { fromFiles } from "embed-assets/fs";
import { toDirectory } from "embed-assets/node";
import { withFaults } from "embed-assets/testing";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { copyProject } from "../../support/copies.js";
import { expectBytes, project } from "../../support/project.js";

const small = fromFiles({ "d/a": "a" });

let p;
let assets;
beforeAll(async () => {
  ({ p, assets } = await copyProject(60));
});

const use = (args, options) => p.must(process.execPath, ["user.mjs", ...args], options).trim();

test("the copy is whole, is keyed by content, and is not inflated again", () => {
  const cacheDir = project().dir;
  const dir = toDirectory(assets, { cacheDir });
  expect(p.must(`${dir}/run`, [])).toBe("ran\n");
  expect(fs.readdirSync(`${dir}/kept`)).toEqual([]);
  expect(toDirectory(withFaults(assets, { operation: "read" }), { cacheDir })).toBe(dir);
  const others = [{ "d/a": "a" }, { "d/a": "b" }, { "d/b": "a" }, {}].map((it) =>
    toDirectory(fromFiles(it), { cacheDir }),
  );
  expect(fs.readdirSync(cacheDir)).toEqual([dir, ...others].map((it) => path.basename(it)).sort());
});

test.each([
  ["emptied", (file) => fs.truncateSync(file)],
  ["cut short", (file) => fs.truncateSync(file, fs.statSync(file).size - 1)],
  ["made longer", (file) => fs.appendFileSync(file, "\0")],
  ["filled with zeros", (file) => fs.writeFileSync(file, Buffer.alloc(fs.statSync(file).size))],
  ["deleted", (file) => fs.rmSync(file)],
  ["replaced by a folder", (file) => fs.rmSync(file) ?? fs.mkdirSync(file)],
])("files that were %s are put back, and the others left alone", (_, damage) => {
  const cache = project();
  const dir = toDirectory(assets, { cacheDir: cache.dir });
  const { ino } = fs.statSync(`${dir}/0/0.txt`);
  for (const name of ["run", "z", "4/4.txt"]) damage(`${dir}/${name}`);
  expect(toDirectory(assets, { cacheDir: cache.dir })).toBe(dir);
  for (const name of ["run", "z", "4/4.txt"]) {
    expectBytes(fs.readFileSync(`${dir}/${name}`), assets.readFile(name));
  }
  expect(p.must(`${dir}/run`, [])).toBe("ran\n");
  expect([fs.statSync(`${dir}/0/0.txt`).ino, cache.list()]).toEqual([ino, [path.basename(dir)]]);
});

test("a folder that became a file is put back", () => {
  const cacheDir = project().dir;
  const dir = toDirectory(small, { cacheDir });
  fs.rmSync(`${dir}/d`, { recursive: true });
  fs.writeFileSync(`${dir}/d`, "");
  expect(fs.readFileSync(`${toDirectory(small, { cacheDir })}/d/a`, "utf8")).toBe("a");
});

test("a repair swaps a file, and never writes into one that is being read", () => {
  const cacheDir = project().dir;
  const file = `${toDirectory(small, { cacheDir })}/d/a`;
  fs.writeFileSync(file, "old");
  const reader = fs.openSync(file);
  onTestFinished(() => fs.closeSync(reader));
  toDirectory(small, { cacheDir });
  expect([fs.readFileSync(reader, "utf8"), fs.readFileSync(file, "utf8")]).toEqual(["old", "a"]);
});

test.each(["a", "."])("a cleaner that takes %j from a partial copy does no harm", (taken) => {
  const cache = project();
  const source = fromFiles({ a: "a", b: "b" });
  let cleaned;
  function readFile(file) {
    if (file === "/b" && !cleaned) {
      cleaned = cache.list()[0];
      cache.remove(`${cleaned}/${taken}`);
    }
    return source.readFile(file);
  }
  const dir = toDirectory({ ...source, readFile }, { cacheDir: cache.dir });
  expect(cleaned).toMatch(/^\.partial-/);
  expect(cache.snapshot(path.basename(dir))).toEqual({ a: "a", b: "b" });
});

test("a kill or a full disk leaves no copy, and the next start tidies up", () => {
  p.write({
    "kill.cjs": `
      const fs = require("node:fs"), { writeFileSync } = fs;
      let left = 50;
      fs.writeFileSync = (...args) => (left-- ? writeFileSync(...args) : process.kill(process.pid, "SIGKILL"));`,
  });
  const full = p.exec("sh", ["-c", 'ulimit -f 500; exec "$0" user.mjs hard', process.execPath]);
  expect([full.stderr.includes("EFBIG"), p.list("hard")]).toEqual([true, []]);
  expect(p.exec(process.execPath, ["-r", "./kill.cjs", "user.mjs", "hard"]).signal).toBe("SIGKILL");
  expect(p.list("hard")).toEqual([expect.stringMatching(/^\.partial-/)]);
  expect([path.basename(use(["hard"]))]).toEqual(p.list("hard"));
});

test("a partial copy of other files goes once it is an hour old, and nothing else does", () => {
  const young = `.partial-${"a".repeat(32)}-young1`;
  const old = [`.partial-${"b".repeat(32)}-old123`, ".partial-0123abcd-1-old123"];
  const foreign = ".partial-download";
  const cache = project();
  const key = path.basename(toDirectory(small, { cacheDir: cache.dir }));
  for (const name of [young, ...old, foreign]) {
    const time = Date.now() / 1000 - (name === young ? 3000 : 4000);
    fs.utimesSync(cache.write({ [`${name}/file`]: "" }).at(name), time, time);
  }
  toDirectory(small, { cacheDir: cache.dir });
  expect(cache.list()).toEqual([young, foreign, key]);
});

test("names that the disk cannot hold are refused with the reason", () => {
  const cache = project();
  const copy = (files) => () => toDirectory(fromFiles(files), { cacheDir: cache.dir });
  expect(copy({ ["n".repeat(300)]: "" })).toThrow("too long a name");

  // The cache comes to ignore case.
  const fold = (file) => `${path.dirname(file)}/${path.basename(file).toLowerCase()}`;
  const { writeFileSync } = fs;
  onTestFinished(() => vi.restoreAllMocks());
  vi.spyOn(fs, "writeFileSync").mockImplementation((to, ...rest) =>
    writeFileSync(fold(to), ...rest),
  );
  expect(copy({ "README.md": "1", "readme.md": "2" })).toThrow(
    `"/README.md" and "/readme.md" differ only in case, which this folder ignores, toDirectory '${cache.dir}'`,
  );
  expect(cache.list()).toEqual([]);
});

test("bad arguments and wrong bytes are refused", () => {
  const cacheDir = project().dir;
  expect(() => toDirectory(small, { cachedir: cacheDir })).toThrow("cacheDir");
  expect(() => toDirectory("public")).toThrow("must be a filesystem");
  expect(() => toDirectory({ ...small, readFile: () => Uint8Array.of(0) }, { cacheDir })).toThrow(
    "hash",
  );
  expect(fs.readdirSync(cacheDir)).toEqual([]);
});
