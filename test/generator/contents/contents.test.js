import { createHash } from "node:crypto";
import fs from "node:fs";
import { brotliCompressSync, brotliDecompressSync, gunzipSync } from "node:zlib";
import { generate } from "embed-assets";
import { checkFileSystem } from "embed-assets/testing";
import fc from "fast-check";
import { gzipSync as fflateGzip } from "fflate";
import { expect, test } from "vitest";
import { expectBytes, filesOf, noise, project, prose, repo } from "../../support/project.js";

test("every kind of content reads back, with its hash and type", async () => {
  const files = {
    "empty.txt": ["", "text/plain; charset=utf-8"],
    "all.bin": [Uint8Array.from({ length: 256 }, (_, i) => i), "application/octet-stream"],
    "utf16.txt": [Buffer.from(`\ufeff${prose()}`, "utf16le"), "text/plain"],
    "latin1.html": [Buffer.from("caf\u00e9", "latin1"), "text/html"],
    "APP.JS": ["'\u00e9'\r\n", "text/javascript; charset=utf-8"],
    "types.ts": ["export {}", "text/plain; charset=utf-8"],
    "data.json": ["{}", "application/json; charset=utf-8"],
    "logo.png": ["png", "image/png"],
    json: ["no extension", "text/plain; charset=utf-8"],
    binary: ["no\0extension", "application/octet-stream"],
  };
  const p = project();
  for (const [name, [content]] of Object.entries(files)) p.write({ [`in/${name}`]: content });
  const assets = await p.embed("in");
  for (const [name, [content, contentType]] of Object.entries(files)) {
    expectBytes(assets.readFile(name), content);
    const sha256 = createHash("sha256").update(content).digest("hex");
    expect(assets.stat(name)).toMatchObject({
      contentType,
      sha256,
      mode: 0o444,
      mtime: new Date(0),
    });
  }
});

test("names and comments are only ever data", async () => {
  const names = [
    "a:b",
    "tom's.txt",
    "a b#?.txt",
    '"',
    "`$\u007bx}`",
    "a\nb",
    "a\\b",
    "*",
    "__proto__",
  ];
  names.push("\u2028", "\u{1f600}", "<script>", "constructor", "0");
  const p = project(Object.fromEntries(names.map((name) => [`in/${name}`, name])));
  const comment = "*/ throw 1; /*\n\u2028throw 2; \u00e9 */";
  const assets = await p.embed("in", "--comment", comment, "--store", "a\nb");
  expect(assets.readdir("/")).toEqual(names.toSorted());
  for (const name of names) expect(assets.readFile(name, "utf8")).toBe(name);
  expect(p.read("out.mjs") + p.read("out.d.mts")).toMatch(/^[\n -~]+$/);
  checkFileSystem(assets, names);
});

test("gzip is used exactly where it is smaller", async () => {
  const p = project({ "in/text": prose(), "in/noise": noise(5000), "in/tiny": "aaaaaaaa" });
  const assets = await p.embed("in");
  expectBytes(gunzipSync(assets.gzipBytes("text")), prose());
  expect(["noise", "tiny"].map(assets.gzipBytes)).toEqual([undefined, undefined]);
  expect((await p.embed("in", "--level", "1")).gzipBytes("text")[8]).toBe(4);
  expect((await p.embed("in", "--store", "text")).gzipBytes("text")).toBeUndefined();
  expect((await p.embed("in", "--no-compress")).gzipBytes("text")).toBeUndefined();
  expect(p.read("out.mjs")).not.toMatch(/inflateGzip|createHandler/);
});

test("a file whose gzip stream is exactly as long as itself is stored as it is", async () => {
  const gzipSizeOf = (text) => fflateGzip(Buffer.from(text), { mtime: 0 }).length;
  const runs = Array.from({ length: 50 }, (_, i) => "a".repeat(i));
  const tie = runs.find((it) => gzipSizeOf(it) === it.length);
  const assets = await project({ "in/tie": tie, "in/longer": `${tie}a` }).embed("in");
  expect([assets.gzipBytes("tie"), assets.gzipBytes("longer").length]).toEqual([
    undefined,
    tie.length,
  ]);
});

test.each(["fflate", "libdeflate", "zlib"])("--level reaches %s", async (compressor) => {
  const p = project({ "in/text": prose("a", 3000) });
  const streamAt = async (level) =>
    (await p.embed("in", "--compressor", compressor, "--level", level)).gzipBytes("text").slice(10);
  expect(await streamAt("1")).not.toEqual(await streamAt("9"));
});

test("brotli is kept only where it wins, at its best quality", async () => {
  const text = fs.readFileSync(`${repo}/LICENSE`);
  const assets = await project({ "in/text": text, "in/noise": noise(500) }).embed("in", "--brotli");
  expectBytes(brotliDecompressSync(assets.brotliBytes("text")), text);
  expect(assets.brotliBytes("text").length).toBe(brotliCompressSync(text).length);
  expect(assets.brotliBytes("noise")).toBeUndefined();
  checkFileSystem(assets);
});

test("progress ends at the total, although a duplicate is never compressed", async () => {
  const p = project({ "in/a": prose(), "in/b": prose() });
  const events = [];
  await generate({ input: p.at("in"), out: p.at("a.ts") }, { onProgress: (it) => events.push(it) });
  const totalBytes = 2 * prose().length;
  expect(events.at(-1)).toEqual({ doneBytes: totalBytes, totalBytes });
});

test("identical contents are stored once, unless --store asks for an uncompressed copy", async () => {
  const p = project({ "in/a.txt": prose(), "in/b.css": prose(), "in/c.js": prose() });
  const assets = await p.embed("in");
  expect(p.read("out.mjs").match(/^ +data\(\) \{/gm)).toHaveLength(1);
  expect(assets.stat("b.css").contentType).toContain("text/css");
  checkFileSystem(assets);
  const mixed = await p.embed("in", "--store", "a.txt");
  expect(filesOf(mixed).map((it) => Boolean(mixed.gzipBytes(it)))).toEqual([false, true, true]);
  checkFileSystem(mixed);
});

test("a stored file shares the payload of an equal file that gzip cannot shrink", async () => {
  const p = project({ "in/a": noise(99), "in/b": noise(99) });
  const assets = await p.embed("in", "--store", "a");
  expect(p.read("out.mjs").match(/^ +data\(\) \{/gm)).toHaveLength(1);
  expectBytes(assets.readFile("b"), noise(99));
});

test("a stored file does not share a payload with an equal file that only brotli shrinks", async () => {
  const text = "the the the the the the";
  const p = project({ "in/a": text, "in/b": text });
  const assets = await p.embed("in", "--brotli", "--store", "a");
  expect([assets.gzipBytes("b"), assets.brotliBytes("a")]).toEqual([undefined, undefined]);
  expectBytes(brotliDecompressSync(assets.brotliBytes("b")), text);
});

test("files that fill more than one batch each get their own bytes", async () => {
  const files = { "in/a": Buffer.alloc(48 * 2 ** 20, "a"), "in/b": "b", "in/c": "c" };
  const p = project(files);
  const options = { input: p.at("in"), out: p.at("a.mjs"), compressor: "zlib", level: 1 };
  await generate(options, { workers: 0 });
  const { assets } = await p.load("a.mjs");
  for (const name of "abc") expectBytes(assets.readFile(name), files[`in/${name}`]);
});

test("random trees round-trip", async () => {
  const name = fc
    .string({
      unit: fc.oneof(
        fc.constantFrom(..."ab.\"'\\ \n*{"),
        fc.string({ unit: "grapheme", minLength: 1, maxLength: 1 }),
      ),
      minLength: 1,
      maxLength: 6,
    })
    .map((it) => it.normalize("NFC").toLowerCase())
    .filter((it) => !/^\.\.?$|[/\0]/.test(it));
  const content = fc.oneof(
    fc.uint8Array({ maxLength: 300 }),
    fc.nat(99).map((n) => prose("x", n)),
  );
  const file = fc.tuple(fc.array(name, { maxLength: 3 }), name, content);
  const property = fc.asyncProperty(
    fc.array(file, { minLength: 1, maxLength: 12 }),
    async (files) => {
      const tree = new Map(files.map(([dirs, base, it]) => [[...dirs, `${base}.f`].join("/"), it]));
      const p = project(Object.fromEntries([...tree].map(([key, it]) => [`in/${key}`, it])));
      const assets = await p.embed("in", "--dot");
      expect(filesOf(assets)).toHaveLength(tree.size);
      for (const [key, it] of tree) expectBytes(assets.readFile(key), it);
      checkFileSystem(assets);
    },
  );
  await fc.assert(property, { numRuns: 25 });
});
