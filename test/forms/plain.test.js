import { createRequire } from "node:module";
import { fromFiles } from "embed-assets/fs";
import { describe, expect, test } from "vitest";
import { eventually, noise, project } from "../support/project.js";

const sql = "-- caf\u00e9 \u65e5\u672c\u8a9e\nCREATE TABLE a (\n\tid INTEGER\n);\n";
const tree = { "in/001.sql": sql, "in/d/b.txt": "b\n", "in/logo.png": noise(50) };
const args = ["in", "--plain", "-o", "a.mjs"];

test("a file is a string or bytes, by its contents and its name", async () => {
  const strings = {
    "a.svg": "<svg/>",
    "b.ts": "let a",
    "c.rs": "fn",
    "d.tpl": "{{x}}",
    LICENSE: "MIT",
    empty: "",
    "e.json": "\ufeff{}",
  };
  const bytes = {
    "f.png": "text",
    "g.wasm": "",
    "h.pdf": "%PDF",
    "i.bin": "text",
    "nul.txt": "a\0",
    "latin1.txt": Buffer.of(0xe9),
  };
  const p = project(
    Object.fromEntries(
      Object.entries({ ...strings, ...bytes }).map(([name, it]) => [`in/${name}`, it]),
    ),
  );
  await p.ok(...args, "--name", "files");
  const module = await p.load("a.mjs");
  expect([module.files === module.default, Object.isFrozen(module.files)]).toEqual([true, true]);
  for (const [name, content] of Object.entries(strings))
    expect(module.files[`/${name}`]).toBe(content);
  for (const [name, content] of Object.entries(bytes))
    expect(module.files[`/${name}`]).toEqual(new Uint8Array(Buffer.from(content)));
  for (const [path, content] of Object.entries(module.files)) expect(module[path]).toBe(content);
  expect(fromFiles(module.files).readFile("LICENSE", "utf8")).toBe("MIT");
});

test("text stands line for line, with no runtime", async () => {
  const p = project({ "in/001.sql": sql });
  await p.ok(...args);
  const before = p.read("a.mjs");
  expect(before).toContain(`\n${sql}`);
  expect(before).not.toMatch(/function|The runtime of embed-assets/);
  await p.edit("in/001.sql", (text) => text.replace("INTEGER", "TEXT")).ok(...args);
  expect(p.read("a.mjs")).toBe(before.replace("INTEGER", "TEXT"));
});

test.each(["a.ts", "a.mts", "a.cts", "a.js", "a.mjs", "a.cjs"])(
  "ls, extract and --check read %s",
  async (out) => {
    const p = project({ ...tree, 'in/"\\\u00e9.txt': "x".repeat(3e6) });
    await p.ok("in", "--plain", "-o", out);
    expect(JSON.parse((await p.ok("ls", out, "*.sql", "--json")).stdout)).toMatchObject([
      { path: "/001.sql", size: Buffer.byteLength(sql) },
    ]);
    await p.ok("extract", out, "back");
    expect(p.snapshot("back")).toEqual(p.snapshot("in"));
    // A formatter may drop the semicolons of code. One in an asset still counts.
    p.edit("in/001.sql", (text) => text.replace("INTEGER", "INTEGER;"));
    expect(await p.run("in", "--plain", "-o", out, "--check")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("changed /001.sql"),
    });
  },
);

test("CommonJS has the record, and an empty module and standard output work", async () => {
  const p = project({ ...tree, "none/": "" });
  await p.ok("in", "--plain", "-o", "a.cjs");
  expect(createRequire(p.at("x.js"))("./a.cjs").assets["/001.sql"]).toBe(sql);
  expect(await p.embed("none", "--plain", "--allow-empty")).toEqual({});
  expect((await p.ok("in", "--plain", "-o", "-")).stdout).toContain(sql);
});

test("hooks, a config file, --max-size and --watch work", async () => {
  const config =
    'export default { input: "in", plain: true, include: "*.txt", out: "a.mjs", transform: (it) => it.text().toUpperCase(), rename: () => "renamed" };';
  const p = project({ ...tree, "embed-assets.config.mjs": config });
  expect(await p.fails("--max-size", "100")).toContain("/renamed");
  const child = p.start("--watch");
  await eventually(() => child.output).toContain("Watching");
  expect((await p.load("a.mjs")).default).toEqual({ "/renamed": "B\n" });
  p.write({ "in/d/b.txt": "edited" });
  await eventually(() => p.read("a.mjs")).toContain("EDITED");
});

test.each([
  ["--http"],
  ["--node"],
  ["--split"],
  ["--dev"],
  ["--brotli"],
  ["--empty-dirs"],
  ["--level", "9"],
  ["--compressor", "zlib"],
  ["--store", "*"],
  ["--mtime", "1"],
  ["--mode", "preserve"],
])("%s is refused by name", async (...flags) => {
  expect(await project(tree).fails(...args, ...flags)).toContain(`cannot go with ${flags[0]}.`);
});

test("edits to neighbouring files merge, and the result is current", async () => {
  const p = project(tree);
  const commit = async (files) => {
    await p.write(files).ok(...args);
    p.git("add", "-A");
    p.git("commit", "-m", "assets");
  };
  p.git("init", "-b", "main");
  await commit({});
  p.git("checkout", "-b", "other");
  await commit({ "in/001.sql": `${sql}-- last`, "in/0.txt": "added" });
  p.git("checkout", "main");
  await commit({ "in/d/b.txt": "first\n", "in/z.txt": "added" });
  p.git("merge", "other", "-m", "merge");
  expect((await p.report(...args, "--check")).status).toBe("current");
});

describe("a damaged module is refused", () => {
  test.each([
    [(text) => text.replace("INTEGER", "$\u007bprocess.exit()}"), "escape"],
    [(text) => text.replace(/^ {2}"\/d\/b.txt".*\n/m, ""), "no entry"],
    [(text) => text.replace('"/d/b.txt":', '"/../b.txt":'), "not valid"],
    [(text) => text.replace('decodeBase64("', "$&!"), "not base64"],
    [(text) => text.slice(0, text.indexOf("INTEGER")), "ends early"],
  ])("case %#", async (damage, problem) => {
    const p = project(tree);
    await p.ok(...args);
    expect(await p.edit("a.mjs", damage).fails("extract", "a.mjs", "back")).toContain(problem);
  });
});
