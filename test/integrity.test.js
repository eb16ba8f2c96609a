// A module is whole and is what it claims, whatever happens around a run.
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { generate } from "embed-assets";
import { extract, fromFiles } from "embed-assets/fs";
import { memfs } from "memfs";
import { describe, expect, test } from "vitest";
import { renderRecord, sealOf } from "../dist/src/format/records.js";
import { bin, eventually, noise, project, prose, startProcess } from "./support/project.js";

const OUT = "assets.gen.ts";
const tree = (dir, words) =>
  Object.fromEntries([...words].map((it, i) => [`${dir}/${i}.txt`, prose(it + i)]));
const initials = (p, out) =>
  p
    .must(process.execPath, [
      "--input-type=module",
      "-e",
      `const { assets } = await import("./${out}"); console.log(assets.glob("*").map((it) => assets.readFile(it, "utf8")[0]).join(""))`,
    ])
    .trim();
/** Runs the command line after `script`, which may replace functions of `fs`. */
const runAfter = (p, script, ...args) =>
  p
    .write({ "before.cjs": `const fs = require("node:fs"), real = { ...fs }; ${script}` })
    .exec(process.execPath, ["-r", "./before.cjs", bin, ...args]);
const failing = (code) => `{ throw Object.assign(new Error("${code}"), { code: "${code}" }); }`;

describe("two runs on one output", () => {
  const split = ["-o", "out/a.mjs", "--split"];

  test("both succeed, and the module is one run's", async () => {
    const p = project({ ...tree("old", "oooooo"), ...tree("a", "aaaooo"), ...tree("b", "ooobb") });
    for (let race = 0; race < 8; race++) {
      await p.ok("old", ...split);
      const runs = ["a", "b"].map((it) => p.start(it, ...split));
      expect(
        await Promise.all(runs.map((it) => it.ended)),
        runs.map((it) => it.output).join(),
      ).toMatchObject([{ status: 0 }, { status: 0 }]);
      const winner = { aaaooo: "a", ooobb: "b" }[initials(p, "out/a.mjs")];
      expect((await p.report(winner, ...split, "--check")).status).toBe("current");
      expect(p.list("out")).toEqual(["a.d.mts", "a.mjs", "a.mjs.parts"]);
    }
  });

  test("a run that is overtaken just before it publishes starts again", async () => {
    const p = project({ ...tree("old", "oooo"), ...tree("a", "aaoo"), ...tree("b", "oobb") });
    await p.ok("old", ...split);
    const overtake = `let once = 1; fs.writeFileSync = (file, ...rest) => {
      if (/claim/.test(file) && once--) require("node:child_process").execFileSync(process.execPath, ${JSON.stringify([bin, "b", ...split])});
      return real.writeFileSync(file, ...rest); }`;
    expect(runAfter(p, overtake, "a", ...split).status).toBe(0);
    expect(initials(p, "out/a.mjs")).toBe("aaoo");
  });

  test("the claim of a dead run blocks nothing, even when its id is in use again", async () => {
    const claim = `out/.embed-assets-${process.pid}-claim0.tmp`;
    const p = project({ ...tree("a", "aa"), [claim]: "" });
    fs.utimesSync(p.at(claim), 1, 1);
    expect((await p.report("a", ...split)).status).toBe("written");
  });
});

describe("other releases", () => {
  test("a newer format is replaced only by force", async () => {
    const p = project(tree("in", "a"));
    await p.ok("in");
    const newer = p.edit(OUT, (text) => text.replace("format 1", "format 99")).read(OUT);
    for (const flags of [[], ["--check"], ["--dry-run"]])
      expect(await p.fails("in", ...flags)).toMatch(/format 99.*Upgrade.*--force/);
    expect(p.read(OUT)).toBe(newer);
    expect((await p.report("in", "--force")).status).toBe("written");
  });

  test.each([
    ["", "an older release"],
    ["// @embed-assets runtime 99\n", "a newer release"],
  ])("--check tells %j from an edit", async (line, release) => {
    const p = project(tree("in", "a"));
    await p.ok("in");
    expect(
      (await p.edit(OUT, (text) => `${text}// edit`).run("in", "--check")).stderr,
    ).not.toContain("release");
    expect(
      await p.edit(OUT, (text) => text.replace(/.*runtime \d+\n/, line)).run("in", "--check"),
    ).toMatchObject({ status: 1, stderr: expect.stringContaining(release) });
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

describe.each([[[]], [["--split"]]])("merging %j", (flags) => {
  async function merge(base, ours, theirs) {
    const p = project(base);
    const commit = async (change) => {
      change(p);
      await p.ok("in", "-o", "a.mjs", ...flags);
      p.git("add", "-A");
      p.git("commit", "-m", "assets");
    };
    p.git("init", "-b", "main");
    await commit(() => {});
    p.git("checkout", "-b", "other");
    await commit(theirs);
    p.git("checkout", "main");
    await commit(ours);
    return {
      p,
      ...p.exec("git", [
        "-c",
        "user.name=t",
        "-c",
        "user.email=t@example.com",
        "merge",
        "other",
        "-m",
        "merge",
      ]),
    };
  }

  test("a copy of a file that the other branch edits conflicts", async () => {
    const { stdout } = await merge(
      tree("in", "abc"),
      (p) => p.write({ "in/9.txt": prose("a0") }),
      (p) => p.write({ "in/0.txt": "edited" }),
    );
    expect(stdout).toContain("CONFLICT");
  });

  test("the only gzipped file reads, though the other branch dropped the inflater", async () => {
    const base = { "in/a": prose("a"), "in/m": "m", "in/n": "n", "in/z": "z" };
    const { p, status } = await merge(
      base,
      (it) => it.remove("in/a"),
      (it) => it.write({ "in/z": prose("z") }),
    );
    expect([status, initials(p, "a.mjs")]).toEqual([0, "mnz"]);
  });
});

test("twins are counted the same across batches", async () => {
  const input = fromFiles({ a: "twin", b: Buffer.alloc(7e7), c: "twin", d: "lone" });
  const p = project();
  for (const workers of [0, 4])
    await generate(
      { input, compressor: "zlib", level: 1, out: p.at(`${workers}.ts`) },
      { workers },
    );
  expect(p.read("0.ts")).toBe(p.read("4.ts"));
});

describe("a failing disk", () => {
  test("no tagged part stays when it fills during a split publish", async () => {
    const p = project(tree("in", "ooo"));
    const args = ["in", "-o", "out/a.ts", "--split"];
    await p.ok(...args);
    const before = p.snapshot("out");
    const full = `let left = 2; fs.linkSync = () => ${failing("EXDEV")};
      fs.copyFileSync = (from, to) => { real.writeFileSync(to, "cut"); if (!left--) ${failing("ENOSPC")} }`;
    expect(runAfter(p.write(tree("in", "nnn")), full, ...args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("disk is full"),
    });
    expect(p.snapshot("out")).toEqual(before);
  });

  test("no file stays when it fills during extract", async () => {
    const p = project({ "in/a": "a", "in/b": noise(2e6) });
    await p.ok("in");
    expect(
      p.exec("sh", [
        "-c",
        `ulimit -f 500; exec "$0" "$1" extract ${OUT} back`,
        process.execPath,
        bin,
      ]).status,
    ).toBe(2);
    expect(p.list("back")).toEqual([]);
  });

  test.each(["EPERM", "EBUSY"])("a rename that fails once with %s is tried again", (code) => {
    const p = project(tree("in", "a"));
    const once = `let left = 1; fs.renameSync = (...args) => { if (left-- > 0) ${failing(code)} real.renameSync(...args); }`;
    for (const args of [["in"], ["extract", OUT, "back"]])
      expect(runAfter(p, once, ...args).status).toBe(0);
    expect(p.snapshot("back")).toEqual(p.snapshot("in"));
  });
});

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

test.each([
  ["a pipe", (p) => p.must("mkfifo", ["in/b"]), "no longer a regular file"],
  [
    "larger than the limit",
    (p) => fs.truncateSync(p.write({ "in/b": "" }).at("in/b"), 1.5e9),
    "256 MiB",
  ],
])("a file that becomes %s after the scan is named", async (_, replace, problem) => {
  const p = project({ "in/a": "a", "in/b": "b" });
  function transform({ path }) {
    if (path !== "/a") return;
    p.remove("in/b");
    replace(p);
  }
  await expect(generate({ input: p.at("in"), dryRun: true, transform })).rejects.toMatchObject({
    path: p.at("in/b"),
    message: expect.stringContaining(problem),
  });
});

test.each(["SIGINT", "SIGTERM"])("%s stops a scan that would never end", async (signal) => {
  const stall =
    'const fs = require("node:fs"); fs.readdirSync = () => { fs.writeSync(1, "scanning"); for (;;); };';
  const p = project({ "in/a": "", "stall.cjs": stall });
  const child = startProcess(process.execPath, ["-r", "./stall.cjs", bin, "in"], { cwd: p.dir });
  await eventually(() => child.output).toBe("scanning");
  child.kill(signal);
  expect((await child.ended).signal).toBe(signal);
});
