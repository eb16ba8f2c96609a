import fs from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { sealOf } from "../../../dist/src/format/payload.js";
import { renderRecord } from "../../../dist/src/forms/filesystem/records.js";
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

const rawOf = (text) => ({ data: Buffer.from(text), isGzip: false });
const withGzip = (change) => (payload) => ({
  ...payload,
  data: Buffer.concat(change(payload.data)),
});

test.each(
  Object.entries({
    "bytes after its end": withGzip((data) => [data, Buffer.alloc(4)]),
    "a second member": withGzip((data) => [data, gzipSync("")]),
    "a name in its header": withGzip((data) => [
      Buffer.of(31, 139, 8, 8),
      data.subarray(4, 10),
      Buffer.from("a\0"),
      data.subarray(10),
    ]),
    "the gzip stream of another file": withGzip(() => [gzipSync(prose("b"))]),
    "the brotli stream of another file": (it) => ({
      ...it,
      brotli: brotliCompressSync(prose("b")),
    }),
    "the bytes of another file": () => rawOf(prose("b")),
  }),
)("a sealed payload with %s is stale, and is not kept", async (_, forge) => {
  const p = project({ "in/a": prose("a") });
  const assets = await p.embed("in", "--brotli");
  const good = p.read("out.mjs");
  const args = ["in", "--brotli", "-o", "out.mjs"];
  const { size, sha256, contentType: type } = assets.stat("a");
  function store(payload) {
    const gzipSize = payload.isGzip ? payload.data.length : undefined;
    const entry = { size, sha256, type, gzipSize, brotliSize: payload.brotli?.length };
    const seal = sealOf(payload, { compressor: "fflate", level: 6, brotli: true });
    const record = [...renderRecord("/a", entry, { ...payload, seal })].join("");
    p.edit("out.mjs", (text) => text.replace(/(?<=const entries.*\n)[\s\S]*?(?=^\};)/m, record));
  }
  const genuine = { data: assets.gzipBytes("a"), isGzip: true, brotli: assets.brotliBytes("a") };
  store(genuine);
  await p.ok(...args, "--check");

  store(forge(genuine));
  expect((await p.run(...args, "--check")).status).toBe(1);
  await p.ok(...args);
  expect(p.read("out.mjs")).toBe(good);
});

test.runIf(process.platform === "linux")("a run closes the old module that it read", async () => {
  const p = site();
  await p.ok("in");
  expect(reusedBy(await p.report("in"))).toHaveLength(3);
  const descriptors = fs.readdirSync("/proc/self/fd").map((it) => `/proc/self/fd/${it}`);
  const open = descriptors.filter((it) => fs.existsSync(it)).map((it) => fs.readlinkSync(it));
  expect(open).not.toContain(p.at(OUT));
});
