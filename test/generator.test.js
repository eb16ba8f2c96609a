import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { checkFileSystem } from "embed-assets/testing";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bin, expectBytes, filesOf, noise, project, prose } from "./support/project.js";

describe("contents", () => {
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

  test("brotli is kept only where it wins", async () => {
    const assets = await project({ "in/text": prose(), "in/noise": noise(500) }).embed(
      "in",
      "--brotli",
    );
    expectBytes(brotliDecompressSync(assets.brotliBytes("text")), prose());
    expect(assets.brotliBytes("noise")).toBeUndefined();
    checkFileSystem(assets);
  });

  test("identical contents are stored once, unless --store asks for a second form", async () => {
    const p = project({ "in/a.txt": prose(), "in/b.css": prose(), "in/c.js": prose() });
    const assets = await p.embed("in");
    expect(p.read("out.mjs").match(/^ +data\(\) \{/gm)).toHaveLength(1);
    expect(assets.stat("b.css").contentType).toContain("text/css");
    checkFileSystem(assets);
    const mixed = await p.embed("in", "--store", "a.txt");
    expect(filesOf(mixed).map((it) => Boolean(mixed.gzipBytes(it)))).toEqual([false, true, true]);
    checkFileSystem(mixed);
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
        const tree = new Map(
          files.map(([dirs, base, it]) => [[...dirs, `${base}.f`].join("/"), it]),
        );
        const p = project(Object.fromEntries([...tree].map(([key, it]) => [`in/${key}`, it])));
        const assets = await p.embed("in", "--dot");
        expect(filesOf(assets)).toHaveLength(tree.size);
        for (const [key, it] of tree) expectBytes(assets.readFile(key), it);
        checkFileSystem(assets);
      },
    );
    await fc.assert(property, { numRuns: 25 });
  });
});

describe("reproducibility", () => {
  test("order, times, modes, directory, locale and zone change nothing", async () => {
    const first = project({ "in/b": prose("b"), "in/a": "a", "in/Z": "Z", "in/\u00e4": "" });
    const second = project({
      "x/in/\u00e4": "",
      "x/in/Z": "Z",
      "x/in/a": "a",
      "x/in/b": prose("b"),
    });
    fs.utimesSync(second.at("x/in/a"), 1, 1);
    fs.chmodSync(second.at("x/in/b"), 0o700);
    await first.ok("in", "--mtime", "2024-01-02T03:04");
    const env = { TZ: "Asia/Tokyo", LC_ALL: "sv_SE.UTF-8", SOURCE_DATE_EPOCH: "5" };
    second.must(process.execPath, [bin, second.at("x/in"), "--mtime", "2024-01-02T03:04"], { env });
    expect(second.read("assets.gen.ts")).toBe(first.read("assets.gen.ts"));
    expect(first.read("assets.gen.ts")).toMatch(
      /^\/\/ Code generated by embed-assets; DO NOT EDIT\.\n\/\/ @generated\n.*format 1/,
    );
  });

  test("times and execute bits are recorded on request", async () => {
    const p = project({ "in/d/run.sh": "", "in/data": "" });
    fs.chmodSync(p.at("in/d/run.sh"), 0o4755);
    fs.chmodSync(p.at("in/data"), 0o611);
    fs.utimesSync(p.at("in/d/run.sh"), 1000.5, 1000.5);
    const assets = await p.embed("in", "--mtime", "preserve", "--mode", "preserve");
    expect(assets.stat("d/run.sh")).toMatchObject({ mode: 0o555, mtime: new Date(1000500) });
    expect(assets.stat("d")).toMatchObject({ mode: 0o555, mtime: new Date(1000500) });
    expect(assets.stat("data").mode).toBe(0o444);
    for (const time of ["86400", "1970-01-02", "1970-01-02T01:00:00+01:00"]) {
      expect((await p.embed("in", "--mtime", time)).stat("data").mtime).toEqual(new Date(86400e3));
    }
  });
});

describe("outputs", () => {
  test("CommonJS works through require and import", async () => {
    const p = project({ "in/a": prose() });
    await p.ok("in", "-o", "new/folder/a.cjs", "--name", "files", "--http");
    expect(p.list("new/folder")).toEqual(["a.cjs", "a.d.cts"]);
    const exported = createRequire(p.at("x.js"))("./new/folder/a.cjs");
    expect(exported.files.readFile("a", "utf8")).toBe(prose());
    expect(exported.default).toBe(exported.files);
    const script =
      'import { files, createHandler } from "./new/folder/a.cjs"; console.log(files.exists("a"))';
    expect(p.must(process.execPath, ["--input-type=module", "-e", script])).toBe("true\n");
  });

  test.each(["entries", "Map", "fail", "donn\u00e9es"])(
    "--name %s collides with nothing",
    async (name) => {
      const p = project({ "in/a": prose() });
      await p.ok("in", "-o", "out.mjs", "--name", name);
      const module = await p.load("out.mjs");
      expect(Object.keys(module).sort()).toEqual([name, "default"].sort());
      expect(module[name].readFile("a", "utf8")).toBe(prose());
    },
  );

  test("- prints the module and leaves no file", async () => {
    const p = project({ "in/a": prose(), "tmp/": "" });
    const printed = p.must(process.execPath, [bin, "in", "-o", "-"], {
      env: { TMPDIR: p.at("tmp") },
    });
    expect([p.list(), p.list("tmp")]).toEqual([["in", "tmp"], []]);
    await p.ok("in");
    expect(printed).toBe(p.read("assets.gen.ts"));
  });

  test("a .js module in a CommonJS package warns", async () => {
    const p = project({ "in/a": "", "package.json": '{"type":"commonjs"}' });
    expect((await p.ok("in", "-o", "src/a.js")).stderr).toMatch(/warning: .*\.mjs or \.cjs/);
  });

  test("importing decodes nothing, and only reading inflates", async () => {
    const p = project({ "in/a": prose() });
    await p.ok("in", "-o", "out.mjs");
    const script = `
      const calls = [];
      Uint8Array.fromBase64 = (text) => (calls.push("decode"), new Uint8Array(Buffer.from(text, "base64")));
      process.getBuiltinModule = () => void calls.push("inflate");
      const { assets } = await import("./out.mjs");
      assets.stat("a"), assets.readdir("/"), assets.exists("a"), assets.open("a").seek(0, "end");
      calls.push("|"), assets.gzipBytes("a"), calls.push("|"), assets.readFile("a");
      console.log(calls.join(" "));`;
    expect(p.must(process.execPath, ["--input-type=module", "-e", script])).toBe(
      "| decode | decode inflate\n",
    );
  });
});
