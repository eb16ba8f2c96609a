import { extract, fromFiles } from "embed-assets/fs";
import { memfs } from "memfs";
import { describe, expect, test } from "vitest";
import { filesOf, project, prose } from "../support/project.js";

describe("extract refuses before it writes", () => {
  test("names that differ in case, where the target folds it", () => {
    const { fs: memory, vol } = memfs();
    const fold = (it) => (typeof it === "string" ? it.toLowerCase() : it);
    const methods = [
      "lstatSync",
      "mkdirSync",
      "writeFileSync",
      "renameSync",
      "rmSync",
      "utimesSync",
    ];
    const folding = Object.fromEntries(
      methods.map((name) => [name, (...args) => memory[name](...args.map(fold))]),
    );
    for (const files of [
      { README: "1", readme: "2" },
      { "Docs/a": "1", docs: "2" },
    ]) {
      expect(() => extract(fromFiles(files), "/new/copy", { fs: folding, force: true })).toThrow(
        "differ only in case",
      );
      expect(vol.toJSON()).toEqual({});
      expect(extract(fromFiles(files), "/copy", { fs: memfs().fs })).toHaveLength(2);
    }
  });

  test("a name that is too long", () => {
    const p = project();
    expect(() => extract(fromFiles({ a: "", [`d/${"n".repeat(300)}`]: "" }), p.at("back"))).toThrow(
      "too long",
    );
    expect(p.list()).toEqual([]);
  });
});

const base = fromFiles({ "a/x": prose("base"), "a/y": "y", b: "file", "c/z": "z" });

test("extract makes a writable copy in memfs", () => {
  const { fs } = memfs();
  expect(extract(base, "/copy", { fs })).toEqual(filesOf(base));
  fs.appendFileSync("/copy/b", "!");
  expect([fs.readFileSync("/copy/b", "utf8"), base.readFile("b", "utf8")]).toEqual([
    "file!",
    "file",
  ]);
  extract(base, "/copy", { fs, force: true });
  expect(fs.readFileSync("/copy/b", "utf8")).toBe("file");
});

test("extract refuses a filesystem whose paths lead out", () => {
  const { fs, vol } = memfs();
  const escaping = { ...base, walk: () => [{ ...base.stat("b"), path: "/../b" }] };
  expect(() => extract(escaping, "/copy", { fs })).toThrow("not a safe file name");
  expect(vol.toJSON()).toEqual({});
});

test("names that only Windows reserves are written as they are", () => {
  const names = [
    "..\\up",
    "C:x",
    "a:stream",
    "nul.txt",
    "nul .txt",
    "COM\u00b9",
    "conin$",
    "dot.",
    ".. ",
    "a\tb",
  ];
  const p = project();
  extract(fromFiles(Object.fromEntries(names.map((it) => [it, it]))), p.dir);
  expect(names.map(p.read)).toEqual(names);
  expect(p.list()).toEqual(names.toSorted());
});
