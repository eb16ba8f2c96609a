import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { sealOf } from "../../../dist/src/format/payload.js";
import { renderRecord } from "../../../dist/src/forms/filesystem/records.js";
import { tree } from "../../support/letters.js";
import { noise, project, prose } from "../../support/project.js";

const OUT = "assets.gen.ts";
const site = () =>
  project({ "in/a.txt": prose("a"), "in/b.txt": prose("b"), "in/c.bin": noise(99) });
const reusedBy = (report) => report.files.filter((it) => it.reused).map((it) => it.path);

async function firstRun(p, ...flags) {
  await p.ok("in", "-o", "first/assets.gen.ts", ...flags);
  const text = p.read("first/assets.gen.ts");
  p.remove("first");
  return text;
}

describe("regeneration", () => {
  test("keeps the payloads of unchanged and renamed files, and equals a first run", async () => {
    const p = site();
    await p.ok("in", "--brotli");
    p.write({ "in/a.txt": prose("A"), "in/moved.txt": prose("b") }).remove("in/b.txt");
    expect(reusedBy(await p.report("in", "--brotli"))).toEqual(["/c.bin", "/moved.txt"]);
    expect(p.read(OUT)).toBe(await firstRun(p, "--brotli"));
  });

  test.each([
    ["--level", "1"],
    ["--compressor", "zlib"],
    ["--compressor", "libdeflate"],
    ["--brotli"],
    ["--no-compress"],
    ["--store", "a.txt"],
  ])("keeps nothing that %s changes, either way", async (...flags) => {
    const p = site();
    for (const next of [[], flags, []]) {
      await p.ok("in", ...next);
      expect(p.read(OUT)).toBe(await firstRun(p, ...next));
    }
  });

  test.each(
    Object.entries({
      "cut short": (text) => text.slice(0, 900),
      "conflict markers": (text) => `<<<<<<< ours\n${text.replace('  "/b.txt"', "=======\n$&")}`,
      reformatted: (text) => text.replace(/"(\w+)":/g, "$1: "),
      "a damaged payload": (text) => text.replace(/(H4sI.{30})./, "$1!"),
      "a payload that still decodes": (text) => text.replace("H4sIAAAA", "H4sIAAAB"),
      "a forged header": (text) => text.replace('"level":6', '"level":9'),
      "code that throws": (text) => `${text}\nprocess.exit(9);`,
      "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    }),
  )("a module with %s is stale, and is rebuilt", async (_, damage) => {
    const p = site();
    await p.ok("in");
    const good = p.read(OUT);
    expect((await p.edit(OUT, damage).run("in", "--check")).status).toBe(1);
    await p.ok("in");
    expect(p.read(OUT)).toBe(good);
  });
});

test.each([
  ["bytes after its end", (data) => [data, Buffer.alloc(4)]],
  ["a second member", (data) => [data, gzipSync("")]],
  [
    "a name in its header",
    (data) => [
      Buffer.of(31, 139, 8, 8),
      data.subarray(4, 10),
      Buffer.from("a\0"),
      data.subarray(10),
    ],
  ],
])("a sealed payload with %s is stale, and is not kept", async (_, forge) => {
  const p = project(tree("in", "a"));
  const assets = await p.embed("in");
  const good = p.read("out.mjs");
  const { size, sha256, contentType: type } = assets.stat("0.txt");
  const payload = { data: Buffer.concat(forge(assets.gzipBytes("0.txt"))), isGzip: true };
  const seal = sealOf(payload, { compressor: "fflate", level: 6, brotli: false });
  const record = [
    ...renderRecord(
      "/0.txt",
      { size, sha256, type, gzipSize: payload.data.length },
      { ...payload, seal },
    ),
  ].join("");
  p.edit("out.mjs", (text) => text.replace(/(?<=const entries.*\n)[\s\S]*?(?=^\};)/m, record));
  expect((await p.run("in", "-o", "out.mjs", "--check")).status).toBe(1);
  await p.ok("in", "-o", "out.mjs");
  expect(p.read("out.mjs")).toBe(good);
});
