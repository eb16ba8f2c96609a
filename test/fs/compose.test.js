import { generate } from "embed-assets";
import { extract, filter, fromDirectory, fromFiles, mount, overlay } from "embed-assets/fs";
import { checkFileSystem, withFaults } from "embed-assets/testing";
import { memfs } from "memfs";
import { expect, test } from "vitest";
import { filesOf, project, prose } from "../support/project.js";

async function embed(options) {
  const p = project();
  await generate({ out: p.at("out.mjs"), ...options });
  return (await p.load("out.mjs")).default;
}

const base = fromFiles({ "a/x": prose("base"), "a/y": "y", b: "file", "c/z": "z" });

test("every one passes the checker", async () => {
  const disk = fromDirectory(project({ "a/x": prose(), "e/.keep": "" }).dir, {
    mtime: "preserve",
  });
  const embedded = await embed({ input: base, brotli: true });
  const composed = overlay(
    disk,
    mount(
      "a/deep",
      filter(embedded, (it) => it.name !== "y"),
    ),
    base,
  );
  for (const fs of [
    fromFiles({}),
    overlay(),
    base,
    disk,
    embedded,
    composed,
    composed.sub("a"),
    withFaults(composed),
  ]) {
    expect(() => checkFileSystem(fs)).not.toThrow();
  }
});

test("fromFiles copies its contents and refuses contradictions", () => {
  const bytes = Uint8Array.of(1);
  const fs = fromFiles({ a: bytes });
  bytes[0] = 2;
  expect(fs.readFile("a")).toEqual(Uint8Array.of(1));
  expect(() => fromFiles({ "a/b": "", a: "" })).toThrow("both a file and a directory");
  expect(() => fromFiles({ a: "", "./a": "" })).toThrow("twice");
  expect(() => fromFiles({ a: 1 })).toThrow("string or a Uint8Array");
});

test("arguments that would be ignored are refused", async () => {
  expect(() => fromFiles(new Map([["a", ""]]))).toThrow("wrong arguments");
  expect(() => filter(base, async () => false).readdir("/")).toThrow("synchronous");
  expect(() => base.readdir("/", { recursive: true })).toThrow("use walk");
  expect(() => extract(base, "/", { ...memfs(), overwrite: true })).toThrow("is unknown");
  await expect(generate({ input: base, mount: new Map() })).rejects.toThrow("not this Map");
  await expect(generate({ input: base }, { worker: 0 })).rejects.toThrow('"workers"');
});

test("fromDirectory checks its arguments", () => {
  const p = project({ file: "" });
  expect(() => fromDirectory(p.at("nope"))).toThrow("ENOENT");
  expect(() => fromDirectory(p.at("file"))).toThrow("ENOTDIR");
  expect(() => fromDirectory(p.dir, { exlude: "x" })).toThrow('Did you mean "exclude"');
});

test("in an overlay the first layer wins, listings merge, and changes show at once", () => {
  const p = project({ "b/inner": "dir", c: "file" });
  const fs = overlay(fromDirectory(p.dir), base);
  const view = fs.sub("a");
  expect(filesOf(fs)).toEqual(["/a/x", "/a/y", "/b/inner", "/c"]);
  expect(() => fs.stat("c/z")).toThrow("ENOTDIR");
  p.write({ "a/x": "disk", "a/w": "" });
  expect([view.readFile("x", "utf8"), view.gzipBytes("x")]).toEqual(["disk", undefined]);
  expect(view.readdir("/")).toEqual(["w", "x", "y"]);
  p.remove("a");
  expect(view.readFile("x", "utf8")).toBe(prose("base"));
});

test("an overlay does not mistake a failing layer for a missing file", () => {
  const fs = overlay(withFaults(base, { path: "b", code: "EACCES" }), base);
  expect(() => fs.readFile("b")).toThrow("EACCES");
});

test("mount moves, and filter hides a refused directory whole", () => {
  expect(filesOf(mount("/m/n", base.sub("c")))).toEqual(["/m/n/z"]);
  const fs = filter(base, ({ path }) => path !== "/a");
  expect([filesOf(fs), fs.exists("a/x")]).toEqual([["/b", "/c/z"], false]);
  expect(() => mount(base, "m")).toThrow("mount(dir, filesystem)");
});

test.each([
  ["overlay", (fs) => overlay(fromFiles({}), fs)],
  ["mount", (fs) => mount("/", fs)],
  ["filter", (fs) => filter(fs, () => true)],
  ["sub of filter", (fs) => filter(fs, () => true).sub("/")],
])("a missing path makes %s ask the filesystem below about no other file", (_, wrap) => {
  const site = wrap(withFaults(base, [{ path: "/b", once: true }]));
  expect(() => site.readFile("/fr/b")).toThrow("ENOENT");
  expect(() => site.readFile("/b")).toThrow("EIO");
});
