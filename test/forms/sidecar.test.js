// What a run writes, keeps and removes with --sidecar. test/templates/sidecar.test.js reads the result.
import fs from "node:fs";
import { generate } from "embed-assets";
import { fromDirectory } from "embed-assets/fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { runAfter } from "../support/preload.js";
import {
  bin,
  eventually,
  expectBytes,
  filesOf,
  link,
  noise,
  project,
  prose,
} from "../support/project.js";

const tree = { "in/a.txt": prose("a"), "in/b.png": noise(500), "in/c.txt": prose("a"), "in/d": "" };
const args = ["in", "-o", "out/a.mjs", "--sidecar"];
const SIDECAR = "out/a.mjs.bin";

async function generated(...flags) {
  const p = project(tree);
  await p.ok(...args, ...flags);
  return p;
}

const editBytes = (p, change) => p.write({ [SIDECAR]: change(fs.readFileSync(p.at(SIDECAR))) });
const flipAt = (at) => (bytes) => Uint8Array.from(bytes).with(at, bytes.at(at) ^ 1);

test.each(["a.ts", "a.mts", "a.cts", "a.js", "a.mjs", "a.cjs", "a b#%\u00e9.mjs"])(
  "%s holds no payload, and ls and extract read its sidecar",
  async (out) => {
    const p = project(tree);
    const report = await p.report("in", "-o", out, "--sidecar", "--brotli");
    expect(p.read(out)).toMatch(/format 6 sidecar/);
    expect(p.read(out)).not.toMatch(/data\(\) \{|decodeBase64/);
    expect(report.outputBytes).toBe(p.stat(out).size + p.stat(`${out}.bin`).size);
    await p.ok("in", "-o", "whole.mjs", "--brotli");
    expect((await p.ok("ls", out, "--json")).stdout).toBe(
      (await p.ok("ls", "whole.mjs", "--json")).stdout,
    );
    await p.ok("extract", out, "back");
    expect(p.snapshot("back")).toEqual(p.snapshot("in"));
    expect(p.read("whole.mjs")).not.toMatch(/sidecar/i);
  },
);

test("random trees read back, and an edit changes only its own entry and the id", async () => {
  const contents = fc.constantFrom("", "x", prose("x"), prose("y"), noise(40));
  const files = fc.array(contents, { minLength: 1, maxLength: 6 });
  const flags = fc.subarray(["--brotli", "--store=[02]", "--empty-dirs"]);
  const property = fc.asyncProperty(
    files,
    flags,
    fc.nat(),
    contents,
    async (all, more, at, edit) => {
      const p = project({
        "in/hollow/": "",
        ...Object.fromEntries(all.map((it, i) => [`in/${i}`, it])),
      });
      await p.ok(...args, ...more);
      const before = p.read("out/a.mjs").split("\n");
      const edited = at % all.length;
      await p.write({ [`in/${edited}`]: edit }).ok(...args, ...more);
      const { assets } = await p.load("out/a.mjs");
      for (const [i, it] of all.entries())
        expectBytes(assets.readFile(`${i}`), i === edited ? edit : it);

      // The inflater comes and goes with the gzipped files.
      const after = p.read("out/a.mjs").split("\n");
      const ownLine = after.indexOf(`  "/${edited}": {`) + 1;
      const idLine = after.findIndex((it) => it.startsWith("const sidecarFile"));
      const compared = after.length === before.length ? after : after.slice(0, idLine);
      expect(compared.filter((it, i) => it !== before[i] && i !== ownLine && i !== idLine)).toEqual(
        [],
      );
      await p.ok("in", "-o", "first/a.mjs", "--sidecar", ...more);
      expect(p.snapshot("out")).toEqual(p.snapshot("first"));
    },
  );
  await fc.assert(property, { numRuns: 25 });
});

test("a later run reuses the payloads that its settings would make", async () => {
  const p = await generated();
  const reused = async (...flags) =>
    (await p.report(...args, ...flags)).files.map((it) => it.reused);
  p.write({ "in/0": prose("new") });
  expect(await reused()).toEqual([false, true, true, true, true]);
  expect(await reused("--level", "1")).not.toContain(true);
});

test.each([["--plain"], ["--split"], ["--solid"], ["-o", "-"]])(
  "%s is refused, with the reason",
  async (...flags) => {
    expect(await project(tree).fails("in", "--sidecar", ...flags)).toMatch(
      new RegExp(`--sidecar .*, so it cannot go with ${flags.at(-1)}|--sidecar .* with --out -`),
    );
  },
);

test("--name openSidecar is taken only with a sidecar", async () => {
  const p = project(tree);
  await p.ok("in", "--name", "openSidecar");
  expect(await p.fails(...args, "--name", "openSidecar")).toContain("reserved");
});

test("--max-size counts both files", async () => {
  const p = await generated();
  const size = p.stat("out/a.mjs").size + p.stat(SIDECAR).size;
  await p.ok(...args, "--max-size", size);
  expect(await p.fails(...args, "--max-size", size - 1)).toMatch(/1 B over .* as stored:/);
});

test("with --dev, the module has the same exports and no sidecar", async () => {
  const p = (await generated("--http")).linkPackage();
  const exported = Object.keys(await p.load("out/a.mjs"));
  const declarations = p.read("out/a.d.mts");
  await p.ok(...args, "--http", "--dev");
  const dev = await p.load("out/a.mjs");
  expect([Object.keys(dev), p.read("out/a.d.mts")]).toEqual([exported, declarations]);
  dev.openSidecar("nowhere");
  expect([dev.assets.readFile("a.txt", "utf8"), p.list("out")]).toEqual([
    prose("a"),
    ["a.d.mts", "a.mjs"],
  ]);
});

test("git takes it for binary, even if it holds only text", async () => {
  const p = project({ "in/a.txt": "one\r\ntwo\n", ".gitattributes": "* text=auto eol=crlf" });
  await p.ok(...args, "--no-compress");
  p.git("init", "-q");
  p.git("add", SIDECAR);
  expect(p.git("ls-files", "--eol")).toMatch(/^i\/-text /);
});

test("a link as the output has its sidecar beside the file that it leads to", async () => {
  const p = project({ ...tree, "real/": "", "out/a.mjs": link("../real/b.mjs") });
  await p.ok(...args);
  expect(p.list("real")).toEqual(["b.mjs", "b.mjs.bin"]);
  expect((await p.load("out/a.mjs")).assets.readFile("a.txt", "utf8")).toBe(prose("a"));
  await p.ok("ls", "out/a.mjs");
});

describe.each([
  ["missing", (p) => p.remove(SIDECAR), "lacks its sidecar"],
  ["empty", (p) => editBytes(p, () => ""), "is damaged"],
  ["cut short", (p) => editBytes(p, (it) => it.subarray(0, -1)), "is damaged"],
  ["longer", (p) => editBytes(p, (it) => Buffer.concat([it, it])), "is damaged"],
  ["changed in a payload", (p) => editBytes(p, flipAt(40)), "does not match its checksum"],
  ["changed in its id", (p) => editBytes(p, flipAt(-1)), "is not the sidecar of"],
  [
    "converted to CRLF",
    (p) =>
      editBytes(p, (it) => Buffer.from(it.toString("latin1").replaceAll("\n", "\r\n"), "latin1")),
    "is damaged",
  ],
])("a sidecar that is %s", (_, damage, problem) => {
  test("fails ls, extract and --check, and is written again", async () => {
    const p = await generated("--no-compress");
    const good = p.snapshot("out");
    damage(p);
    for (const command of [
      ["ls", "out/a.mjs"],
      ["extract", "out/a.mjs", "back"],
    ]) {
      const message = await p.fails(...command);
      for (const part of [problem, "a.mjs.bin"]) expect(message).toContain(part);
    }
    expect(await p.run(...args, "--no-compress", "--check")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(problem),
    });
    await p.ok(...args, "--no-compress");
    expect(p.snapshot("out")).toEqual(good);
  });
});

test("a sidecar that is named in place of its module is refused", async () => {
  expect(await (await generated()).fails("ls", SIDECAR)).toContain(
    "is a sidecar file. Name the module",
  );
});

test("a module cannot name a sidecar outside its folder", async () => {
  const p = await generated();
  p.write({ "a.mjs": p.read("out/a.mjs").replace('"name":"', "$&out/") });
  expect(await p.fails("ls", "a.mjs")).toContain("the name of the sidecar is missing");
});

describe("a .bin file", () => {
  const inside = [".", "-o", "a.mjs"];

  test("of the user's is embedded and kept, and only --force replaces it", async () => {
    const p = project({ "a.txt": "a", "a.mjs.bin": "mine" });
    await p.ok(...inside);
    expect(filesOf((await p.load("a.mjs")).assets)).toEqual(["/a.mjs.bin", "/a.txt"]);
    expect(await p.fails(...inside, "--sidecar")).toContain("was not written by embed-assets");
    expect(p.read("a.mjs.bin")).toBe("mine");
    await p.ok(...inside, "--sidecar", "--force");
    expect((await p.report(...inside, "--sidecar", "--check")).files).toHaveLength(1);
  });

  test.each([[[]], [["--split"]], [["--plain"]], [["--dev"]]])(
    "of ours is not embedded, and goes with a change to %j",
    async (flags) => {
      const p = project({ "a.txt": "a" });
      await p.ok(...inside, "--sidecar");
      const sidecar = fs.readFileSync(p.at("a.mjs.bin"));
      expect((await p.report(...inside, ...flags)).files.map((it) => it.path)).toEqual(["/a.txt"]);
      expect(p.list()).not.toContain("a.mjs.bin");
      await p.ok(...inside, ...flags, "--check");
      expect(
        (await p.write({ "a.mjs.bin": sidecar }).run(...inside, ...flags, "--check")).status,
      ).toBe(1);
    },
  );

  test("of ours is not embedded through a filesystem that shows it", async () => {
    const p = project({ "a.txt": "a" });
    for (const sidecar of [true, true, false]) {
      const { files } = await generate({ input: fromDirectory(p.dir), out: p.at("a.ts"), sidecar });
      expect(files.map((it) => it.path)).toEqual(["/a.txt"]);
    }
  });
});

describe("after a run that", () => {
  test("is killed between its renames, reads fail until the next run repairs both files", async () => {
    const p = await generated();
    const { signal } = runAfter(
      p.write({ "in/a.txt": prose("new") }),
      'fs.renameSync = (...args) => { real.renameSync(...args); process.kill(process.pid, "SIGKILL"); };',
      ...args,
    );
    expect(signal).toBe("SIGKILL");
    const { assets } = await p.load("out/a.mjs");
    expect(() => assets.readFile("a.txt")).toThrow("EIO");
    await p.ok(...args);
    expect((await p.load("out/a.mjs")).assets.readFile("a.txt", "utf8")).toBe(prose("new"));
    expect(p.list("out")).toEqual(["a.d.mts", "a.mjs", "a.mjs.bin"]);
  });

  test("fills the disk, both files are as they were", async () => {
    const p = await generated();
    const before = p.snapshot("out");
    p.write({ "in/large": noise(2e6) });
    const { status, stderr } = p.exec("sh", [
      "-c",
      'ulimit -f 500; exec "$@"',
      "sh",
      process.execPath,
      bin,
      ...args,
    ]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("a.mjs.bin")]);
    expect(p.snapshot("out")).toEqual(before);
  });
});

test("simultaneous runs leave a module with its own sidecar", async () => {
  const p = await generated();
  const runs = ["1", "2", "9"].map((level) => p.start(...args, "--level", level));
  for (const run of runs) expect((await run.ended).status, run.output).toBe(0);
  expect((await p.load("out/a.mjs")).assets.readFile("a.txt", "utf8")).toBe(prose("a"));
});

test("--watch writes a deleted sidecar again", async () => {
  const p = project(tree);
  const watcher = p.start(...args, "--watch");
  await eventually(() => watcher.output).toContain("Watching");
  p.remove(SIDECAR);
  await eventually(() => p.list("out")).toContain("a.mjs.bin");
});
