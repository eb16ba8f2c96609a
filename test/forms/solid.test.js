// A solid module as its user's program sees it.
import { createHash } from "node:crypto";
import fs from "node:fs";
import vm from "node:vm";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { generate } from "embed-assets";
import { fromFiles } from "embed-assets/fs";
import { checkFileSystem } from "embed-assets/testing";
import { describe, expect, test } from "vitest";
import { groupIntoBlocks } from "../../dist/src/forms/solid/grouping.js";
import { expectBytes, filesOf, noise, project, prose } from "../support/project.js";
import { blocksOf, pathsIn, smallFiles } from "../support/small-files.js";

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
const mixed = {
  ...smallFiles(150, "in/img"),
  "in/a.css": prose("a"),
  'in/caf\u00e9 "<`.txt': "odd name",
  "in/copy.css": prose("a"),
  "in/empty.txt": "",
  "in/hollow/": "",
  "in/large.txt": prose("large", 3000),
  "in/large-copy.txt": prose("large", 3000),
  "in/noise.bin": noise(500),
  "in/run.sh": "#!/bin/sh\n",
};

test.each([
  [[]],
  [["--mtime", "preserve", "--mode", "preserve", "--empty-dirs"]],
  [["--compressor", "libdeflate", "--brotli"]],
  [["--compressor", "zlib", "--store", "*.css", "--mtime", "5"]],
  [["--no-compress"]],
])("it shows what the default form does %j", async (flags) => {
  const p = project(mixed);
  fs.chmodSync(p.at("in/run.sh"), 0o755);
  fs.utimesSync(p.at("in/img/0007.svg"), 2e9, 2e9);
  const describeAll = (assets) =>
    [...assets.walk()].map(({ isFile, isDirectory, gzipSize, ...stats }) => stats);
  const expected = describeAll(await p.embed("in", ...flags));
  const assets = await p.embed("in", "--solid", ...flags);
  expect(blocksOf(p.read("out.mjs")).length).toBeGreaterThan(1);
  expect(describeAll(assets)).toEqual(expected);
  for (const path of filesOf(assets)) expectBytes(assets.readFile(path), mixed[`in${path}`]);
  checkFileSystem(assets);
});

test("a file of 32 kB keeps its own streams, and a smaller one has none", async () => {
  const [small, large] = [31_999, 32_000].map((it) => "a".repeat(it));
  const p = project({ "in/small.txt": small, "in/large.txt": large });
  await p.ok("in", "--solid", "--http", "--node", "--brotli", "-o", "a.mjs");
  const { assets, createHandler, toDirectory } = await p.load("a.mjs");
  expectBytes(gunzipSync(assets.gzipBytes("large.txt")), large);
  expectBytes(brotliDecompressSync(assets.brotliBytes("large.txt")), large);
  expect([assets.gzipBytes("small.txt"), assets.brotliBytes("small.txt")]).toEqual([
    undefined,
    undefined,
  ]);

  const get = (name) =>
    createHandler(assets)(
      new Request(`http://localhost/${name}`, { headers: { "accept-encoding": "gzip" } }),
    );
  expect(get("large.txt").headers.get("content-encoding")).toBe("gzip");
  expect([get("small.txt").headers.get("content-encoding"), await get("small.txt").text()]).toEqual(
    [null, small],
  );
  const copy = toDirectory(assets, { cacheDir: p.at("cache") });
  expect(fs.readFileSync(`${copy}/small.txt`, "utf8")).toBe(small);
});

describe("on a host with nothing but atob", () => {
  async function load(files) {
    const p = project();
    await generate({
      input: fromFiles(files),
      solid: true,
      compressor: "zlib",
      out: p.at("a.cjs"),
    });
    const host = { exports: {}, decoded: 0 };
    host.atob = (text) => {
      host.decoded++;
      return atob(text);
    };
    vm.runInNewContext(`delete Uint8Array.fromBase64; ${p.read("a.cjs")}`, host);
    return { host, assets: host.exports.assets, blocks: blocksOf(p.read("a.cjs")).map(pathsIn) };
  }

  test("sha256 is right at every length around its padding", async () => {
    const lengths = [...Array(130).keys(), 31_999];
    const { assets } = await load(
      Object.fromEntries(lengths.map((it) => [it, noise(it + 1).subarray(1)])),
    );
    for (const it of lengths)
      expect(assets.stat(`${it}`).sha256).toBe(sha256(noise(it + 1).subarray(1)));
  });

  test("listing inflates nothing, and a read inflates one block once", async () => {
    const files = smallFiles(300);
    const { host, assets, blocks } = await load(files);
    for (const { path, size } of assets.readdir("/", { withFileTypes: true }))
      expect([assets.exists(path), size]).toEqual([true, files[path].length]);
    expect([blocks.length > 2, host.decoded]).toEqual([true, 0]);
    for (const path of blocks[1]) assets.readFile(path).fill(0);
    for (const path of blocks[1]) expectBytes(assets.readFile(path), files[path]);
    expect(host.decoded).toBe(1);
  });

  test("only the blocks that were last read are kept", async () => {
    const files = Object.fromEntries(
      Array.from({ length: 200 }, (_, i) => [i, "x".repeat(30_000)]),
    );
    const { host, assets, blocks } = await load(files);
    for (const [path] of blocks) assets.readFile(path);
    assets.readFile(blocks.at(-2)[0]);
    expect(host.decoded).toBe(blocks.length);
    assets.readFile(blocks[0][0]);
    expect(host.decoded).toBe(blocks.length + 1);
  });

  test("a block that is read again and again stays in the cache", async () => {
    const files = Object.fromEntries(
      Array.from({ length: 200 }, (_, i) => [i, "x".repeat(30_000)]),
    );
    const { host, assets, blocks } = await load(files);
    for (const [path] of blocks) for (const it of [path, blocks[0][0]]) assets.readFile(it);
    expect(host.decoded).toBe(blocks.length);
  });
});

test("a tiny block, which Node inflates into a buffer that it shares, gives each file its bytes", async () => {
  const p = project({ "in/a": "a".repeat(99), "in/b": "b".repeat(99) });
  const assets = await p.embed("in", "--solid");
  expect(p.read("out.mjs")).toMatch(/"check":\d+,"gzipSize"/);
  for (const name of "ab") expect(assets.readFile(name, "utf8")).toBe(name.repeat(99));
});

test("a small file that --store names stays out of the blocks", async () => {
  const p = project({ "in/a.txt": prose("a"), "in/b.txt": prose("b") });
  await p.ok("in", "--solid", "--store", "a.txt", "-o", "a.mjs");
  expect(blocksOf(p.read("a.mjs")).map(pathsIn)).toEqual([["/b.txt"]]);
});

test("a block ends at 2 MiB where no path ends it sooner", () => {
  const endsBlock = (file) => [...groupIntoBlocks([file, file])].length === 2;
  const files = Array.from({ length: 300 }, (_, i) => ({ path: `/${i}`, size: 31_000 }));
  const blocks = [...groupIntoBlocks(files.filter((it) => !endsBlock(it)).slice(0, 150))];
  expect(blocks.map((it) => it.length)).toEqual([68, 68, 14]);
});

test("empty files end blocks too, at the places where they always have", () => {
  const files = Array.from({ length: 10_000 }, (_, i) => ({ path: `/${i}`, size: 0 }));
  expect([...groupIntoBlocks(files)].map((it) => it.length)).toEqual([
    1438, 5152, 399, 434, 686, 1613, 278,
  ]);
});

describe.each([
  ["gzipped", []],
  ["uncompressed", ["--no-compress"]],
])("a damaged %s block is an error", (_, flags) => {
  test.each(
    Object.entries({
      "a changed byte": (text) =>
        text.replace(/(?<=return ".{24})./, (it) => (it === "B" ? "C" : "B")),
      "two files swapped": (text) => text.replace(/(.*"\/a.txt",.*\n)(.*\n)/, "$2$1"),
      "a size moved": (text) =>
        text.replace('"/a.txt",300,', '"/a.txt",299,').replace('"/b.txt",300,', '"/b.txt",301,'),
      "a name changed": (text) => text.replace('["/a.txt"', '["/0.txt"'),
      "another type": (text) => text.replace("text/plain", "text/html"),
    }),
  )("with %s", async (_, damage) => {
    const p = project({ "in/a.txt": "a".repeat(300), "in/b.txt": "b".repeat(300) });
    const args = ["in", "--solid", ...flags, "-o", "a.mjs"];
    await p.ok(...args);
    const good = p.read("a.mjs");
    expect(p.edit("a.mjs", damage).read("a.mjs")).not.toBe(good);
    const { assets } = await p.load("a.mjs");
    for (const read of [() => assets.readFile("b.txt"), () => assets.stat("b.txt").sha256])
      expect(read).toThrow(expect.objectContaining({ code: "EIO" }));
    expect(await p.fails("extract", "a.mjs", "back")).toContain("damaged block");
    expect(await p.run(...args, "--check")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("damaged block"),
    });
    await p.ok(...args);
    expect(p.read("a.mjs")).toBe(good);
  });
});

test.each(["a.ts", "a.cts", "a.js", "a.cjs"])(
  "ls and extract read %s, with CRLF too",
  async (out) => {
    const p = project(mixed);
    const { files } = await p.report("in", "--solid", "-o", out);
    p.edit(out, (text) => text.replaceAll("\n", "\r\n").replace(/;(?=\r)/g, ""));
    const listed = JSON.parse((await p.ok("ls", out, "*.svg", "--json")).stdout);
    expect(files.filter((it) => it.path.endsWith(".svg"))).toMatchObject(listed);
    await p.ok("extract", out, "back");
    expect(p.snapshot("back")).toEqual(p.snapshot("in"));
    expect((await p.report("in", "--solid", "-o", out, "--check")).status).toBe("current");
  },
);

test("hooks, --dev and an empty input work, and --check names a change of form", async () => {
  const p = project({ "in/a.txt": "a", "none/": "" }).linkPackage();
  await generate({
    input: p.at("in"),
    out: p.at("a.mjs"),
    solid: true,
    transform: () => "new",
    rename: () => "b",
  });
  expect((await p.load("a.mjs")).assets.readFile("b", "utf8")).toBe("new");
  expect((await p.run("in", "-o", "a.mjs", "--check")).stderr).toContain("it has --solid with");
  const dev = await p.embed("in", "--solid", "--dev");
  p.write({ "in/a.txt": "edited" });
  expect(dev.readFile("a.txt", "utf8")).toBe("edited");
  expect((await p.embed("none", "--solid", "--allow-empty")).readdir("/")).toEqual([]);
});

test.each([
  ["--plain", "compresses files"],
  ["--split", "in one module"],
])("%s is refused with the reason", async (flag, reason) => {
  expect(await project({ "in/a": "" }).fails("in", "--solid", flag)).toContain(
    `${reason}, so it cannot go with ${flag}.`,
  );
});

test("the summary mentions --solid when small files make up most of a default module", async () => {
  const p = project(smallFiles(150, "in"));
  const mentions = async (...flags) =>
    (await p.ok("in", ...flags)).stderr.match(/.*--solid.*/g) ?? [];
  expect(await mentions()).toHaveLength(1);
  for (const flag of ["--solid", "--plain", "--split"]) expect(await mentions(flag)).toEqual([]);
  p.write({ "in/large": noise(2e5) });
  expect(await mentions()).toEqual([]);
});

test("--no-compress leaves the inflater out", async () => {
  const p = project({ "in/a": prose() });
  for (const flags of [[], ["--no-compress"]]) {
    expect((await p.embed("in", "--solid", ...flags)).readFile("a", "utf8")).toBe(prose());
    expect(p.read("out.mjs").includes("inflateGzip")).toBe(flags.length === 0);
  }
});
