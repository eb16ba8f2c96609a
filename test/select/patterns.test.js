// The pattern matcher, and the mistakes that people make with it.
import { generate } from "embed-assets";
import { fromFiles } from "embed-assets/fs";
import { beforeAll, describe, expect, test } from "vitest";
import { bin, filesOf, link, project } from "../support/project.js";
import { outlastTimestamps } from "../support/timestamps.js";

const tree = (...names) => Object.fromEntries(names.map((name) => [`in/${name}`, name]));
const pathsOf = (report) => report.files.map((it) => it.path.slice(1));

describe("glob inputs", () => {
  const dirs = ["", "v1/", "v2/", "v4/", "v1/draft/", "v2/x/y/", ".h/"];
  const names = dirs.flatMap((dir) =>
    ["a.sql", "b.json", "c01.json", ".d.sql"].map((it) => dir + it),
  );
  let p;
  beforeAll(() => {
    p = project(tree(...names));
  });

  test("a ! input narrows directories, config files and dev modules alike", async () => {
    const q = project({
      ...tree("a.sql", "draft/b.sql", "old/c.sql"),
      "conf/c.json": '{"input":["../in","!**/draft/**","!../in/old"]}',
    }).linkPackage();
    expect(pathsOf(await q.report("--config", "conf/c.json"))).toEqual(["a.sql"]);
    expect(filesOf(await q.embed("in/**/*.sql", "!**/draft/**", "--dev"))).toEqual([
      "/a.sql",
      "/old/c.sql",
    ]);
    expect(await q.fails("!in/old")).toContain("only leaves files out");
    expect(pathsOf(await q.write({ "!bang/x": "" }).report("!bang"))).toEqual(["x"]);
  });

  test("fast-glob is loaded only for a pattern", () => {
    p.write({
      "spy.cjs":
        'process.on("exit", () => console.log(Object.keys(require.cache).some((it) => it.includes("fast-glob"))))',
    });
    const loads = (input) =>
      p.must(process.execPath, ["-r", "./spy.cjs", bin, input, "-x", "*.{a,b}", "--dry-run"]);
    expect([loads("in"), loads("in/*.sql")]).toEqual(["false\n", "true\n"]);
  });
});

describe("excludes", () => {
  const names = [
    "a.js",
    "a.map",
    ".project",
    "css/app.css",
    "css/b.map",
    "css/.project",
    "x/css/c.css",
  ];
  let p;
  beforeAll(() => {
    p = project(tree(...names));
  });

  test.each([
    ["*\\.map", ["a.map", "css/b.map"]],
    ["\\.project", [".project", "css/.project"]],
    ["css\\app.css", ["css/app.css"]],
    ["css\\.project", ["css/.project"]],
    ["*.map \r", ["a.map", "css/b.map"]],
    ["!(a|b|c).css", ["css/app.css"]],
  ])("%j leaves out %j", async (pattern, gone) => {
    const report = await p.report("in", "--dot", "--dry-run", "-x", pattern);
    expect([pathsOf(report), report.warnings]).toEqual([
      names.filter((it) => !gone.includes(it)).sort(),
      [],
    ]);
  });

  test.each([
    "'*.map'",
    " *.map",
    "*.map,*.txt",
    "*.map *.txt",
    "*.{txt, map}",
    "*.{map}",
    "*.(map|txt)",
    "\\.map$",
    ".*\\.map",
    "/\\.map$/",
    ".map",
    "map",
    "*.MAP",
    "a.map/",
    "css\\*.map",
    "css/c.css",
    "x/**.css",
    "../in/a.map",
    "ABSOLUTE",
    "static/a.map",
  ])("%j is a likely mistake, and warns", async (typed) => {
    const pattern = typed.replace("ABSOLUTE", p.at("in/a.map"));
    const { warnings } = await p.report(
      "in",
      "--prefix",
      "static",
      "--dry-run",
      "-x",
      pattern.replace("../in", `../${p.dir.split("/").at(-1)}/in`),
    );
    expect(warnings).toEqual([
      expect.stringMatching(/^--exclude .* matches nothing, and "in\/.*" is embedded\. \w/),
    ]);
  });

  test("one that merely matches nothing does not warn", async () => {
    const excludes = ["node_modules", "*.log", "/b.map", "build/", "css/*.css", "test"].flatMap(
      (it) => ["-x", it],
    );
    expect((await p.report("in", "--dry-run", ...excludes)).warnings).toEqual([]);
  });

  test("a * that the shell expanded warns", async () => {
    expect(
      (await p.report("in/x", "-x", "in/css/app.css", "in/css/b.map", "--dry-run")).warnings,
    ).toEqual([]);
    const q = project({ "a.map": "", "b.map": "", "in/c.js": "" });
    expect((await q.ok("in", "-x", "a.map", "b.map")).stderr).toContain(
      "put the pattern in quotes",
    );
  });

  test.each([
    ["-x", "--check"],
    ["--exclude", "-q"],
    ["-qx", "--out=a.ts"],
    ["-o", "--check"],
    ["--comment", "--dry-run"],
  ])("%s %s is a missing value", async (...flags) => {
    expect(await p.fails("in", ...flags)).toContain("needs a value");
    expect(p.list()).toEqual(["in"]);
  });

  test("a value may still look like a flag", async () => {
    expect(
      (await p.report("in", "--exclude=--check", "--comment", "--- note", "--dry-run")).files,
    ).toHaveLength(5);
  });
});

// Each of these ran for minutes, or for ever, when its cost grew faster than its input.
describe("cost", () => {
  const name = "a".repeat(60);
  const files = fromFiles({ [name]: "", [`${name}b`]: "" });
  const select = async (options) =>
    pathsOf(await generate({ input: files, dryRun: true, ...options }));

  test.each([
    `${"*a".repeat(20)}*b`,
    `${"*(a|aa)".repeat(6)}b`,
    "+(+(+(+(a|aa))))b",
    `${"!(b)".repeat(9)}b`,
  ])("%s does not backtrack", async (exclude) => {
    expect(await select({ exclude })).toEqual([name]);
  });

  test("nor does glob()", () => {
    expect(files.glob(`${"*a".repeat(20)}*b`)).toEqual([`/${name}b`]);
  });

  test("alternatives are capped, and few results are quick", async () => {
    const many = "{a,b}".repeat(22);
    expect(() => files.glob(many)).toThrow("10,000");
    for (const options of [
      { exclude: many },
      { input: many },
      { input: "{1..999}{1..999}{1..999}" },
    ]) {
      await expect(select(options)).rejects.toMatchObject({
        code: "OPTION",
        message: expect.stringContaining("10,000"),
      });
    }
    for (const few of [
      "{a,a}".repeat(60),
      "{a,aa}".repeat(40),
      `{${"{x,y},".repeat(40)}${name}}`,
    ]) {
      expect([files.glob(few), await select({ include: few })]).toEqual([[`/${name}`], [name]]);
    }
  });

  test("a long list of paths is one lookup for each file", async () => {
    const include = Array.from({ length: 20_000 }, (_, i) => `d${i % 9}/${i}`);
    const input = fromFiles(Object.fromEntries([...include, "other"].map((it) => [it, ""])));
    expect(await select({ input, include })).toHaveLength(20_000);
  });

  test("a live directory is not listed again for each file", async () => {
    const p = project(
      tree(...Array.from({ length: 1000 }, (_, i) => `d/${i}.${i < 990 ? "map" : "js"}`)),
    ).write({ "in/d/link": link("0.map") });
    await outlastTimestamps(p.dir);
    const script = `
      import fs from "node:fs";
      import { syncBuiltinESMExports } from "node:module";
      import { fromDirectory } from "embed-assets/fs";
      let listings = 0;
      const { readdirSync } = fs;
      fs.readdirSync = (...args) => (listings++, readdirSync(...args));
      syncBuiltinESMExports();
      const live = fromDirectory("in", { exclude: "*.map" });
      for (let i = 0; i < 1000; i++) live.exists("d/" + i + ".js");
      console.log(listings);`;
    expect(
      Number(p.linkPackage().must(process.execPath, ["--input-type=module", "-e", script])),
    ).toBeLessThan(100);
  });
});
