import { describe, expect, test } from "vitest";
import { noise, project, prose } from "./support/project.js";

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

describe("--check", () => {
  async function stale(p, ...args) {
    const before = p.snapshot();
    const { status, stderr } = await p.run(...args, "--check");
    expect([status, p.snapshot()]).toEqual([1, before]);
    return stderr;
  }

  test("passes whatever line endings git gave the module", async () => {
    const p = site().write({ "in/large": noise(3e5) });
    await p.ok("in", "-o", "a.mjs");
    for (const file of ["a.mjs", "a.d.mts"]) p.edit(file, (text) => text.replaceAll("\n", "\r\n"));
    expect((await p.report("in", "-o", "a.mjs", "--check")).status).toBe("current");
    expect(p.read("a.mjs")).toContain("\r\n");
  });

  test("names each asset, and a command that mends it", async () => {
    const p = site();
    await p.ok("in");
    p.write({ "in/a.txt": "edited", "in/new.txt": "", "in/d.bin": noise(99) }).remove("in/c.bin");
    const message = await stale(p, "in", "-x", "it's *.map");
    expect(message).toMatch(
      /added +\/d\.bin\n +added +\/new\.txt\n +changed \/a\.txt\n +removed \/c\.bin/,
    );
    expect(message).toContain("run: npx embed-assets in -x 'it'\\''s *.map'\n");
    expect(JSON.parse((await p.run("in", "--check", "--json")).stdout).differences.changed).toEqual(
      ["/a.txt"],
    );
  });

  test("points to .gitattributes when only an asset's line endings differ", async () => {
    const p = site();
    await p.ok("in");
    p.edit("in/a.txt", (text) => text.replaceAll("\n", "\r\n"));
    expect(await stale(p, "in")).toMatch(/\/a\.txt \(line endings only\)\n.*\.gitattributes/);
  });

  test("explains other causes", async () => {
    const p = site();
    expect(await stale(p, "in")).toContain("does not exist");
    await p.ok("in", "--dev");
    expect(await stale(p, "in")).toContain("--dev module");
    await p.ok("in");
    expect(await stale(p, "in", "--level", "9")).toContain("options differ");
    expect(await stale(p, "in", "--http")).toContain("runtime code");
    await p.ok("in", "-o", "a.mjs");
    p.remove("a.d.mts");
    expect(await stale(p, "in", "-o", "a.mjs")).toContain("a.d.mts");
  });
});

test.each([[[]], [["--split"]]])(
  "branches that edit neighbouring assets merge, and the result is current %j",
  async (flags) => {
    const p = site();
    const { git } = p;
    const commit = async (files) => {
      await p.write(files).ok("in", ...flags);
      git("add", "-A");
      git("commit", "-m", "assets");
    };
    git("init", "-b", "main");
    await commit({});
    git("checkout", "-b", "other");
    await commit({ "in/b.txt": "now raw", "in/z.txt": "added" });
    git("checkout", "main");
    await commit({ "in/a.txt": prose("edited"), "in/c.bin": noise(50) });
    git("merge", "other", "-m", "merge");
    expect((await p.report("in", "--check", ...flags)).status).toBe("current");
  },
);
