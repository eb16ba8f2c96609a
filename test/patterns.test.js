// The pattern matcher against git and fast-glob, and the mistakes that people make with it.
import { generate } from "embed-assets";
import { fromDirectory, fromFiles } from "embed-assets/fs";
import fc from "fast-check";
import fg from "fast-glob";
import { beforeAll, describe, expect, test } from "vitest";
import { bin, filesOf, link, project } from "./support/project.js";

const tree = (...names) => Object.fromEntries(names.map((name) => [`in/${name}`, name]));
const pathsOf = (report) => report.files.map((it) => it.path.slice(1));
const joined = (pieces, separator, most) =>
  fc.array(pieces, { minLength: 1, maxLength: most }).map((it) => it.join(separator));
const oneOf = (text) => fc.constantFrom(...text.split(" "));

test("an exclude leaves out what git check-ignore does", () => {
  const names = ["", "a/", "a/b/", "ab/a/", ".c/", "B/a/b/"].flatMap((dir) =>
    ["a.js", "b1", ".x", "a b", "c-]", "*", "A.JS"].map((it) => dir + it),
  );
  const p = project(tree(...names));
  p.git("init", "in");
  p.git("-C", "in", "config", "core.ignoreCase", "false");
  const piece = fc.oneof(
    oneOf(
      "a b c .js .x \\.js \\* * * ? [ab] [!a] [^b] [a-c] []-] [a\\]] [[:upper:]] [[:digit:]a] 1",
    ),
    fc.constant("\\ "),
  );
  // Git lets `a**` reach into folders, against its own manual.
  const segment = fc.oneof(
    joined(piece, "", 3).map((it) => it.replace(/(?<!\\)\*+/g, "*")),
    oneOf("** * a b"),
  );
  const pattern = fc
    .tuple(
      fc.constantFrom("", "", "/"),
      joined(segment, "/", 3),
      fc.constantFrom("", "", "/", "  "),
    )
    .map((it) => it.join(""))
    // Here a backslash before a dot is also a separator.
    .filter((it) => !it.includes("\\.") || !it.includes("\\.x"));
  let matched = 0;
  const property = fc.property(pattern, (text) => {
    p.write({ "in/.git/info/exclude": `${text}\n` });
    const ignored = p.exec("git", ["-C", "in", "check-ignore", "-z", "--stdin"], {
      input: names.map((it) => `./${it}\0`).join(""),
    });
    const gone = ignored.stdout.split("\0").map((it) => it.slice(2));
    matched += ignored.status === 0;
    const kept = filesOf(fromDirectory(p.at("in"), { dot: true, exclude: [text, "/.git"] }));
    expect(kept.map((it) => it.slice(1)).sort()).toEqual(
      names.filter((it) => !gone.includes(it)).sort(),
    );
  });
  fc.assert(property, { numRuns: 400 });
  expect(matched).toBeGreaterThan(80);
});

describe("glob inputs", () => {
  const dirs = ["", "v1/", "v2/", "v4/", "v1/draft/", "v2/x/y/", ".h/"];
  const names = dirs.flatMap((dir) =>
    ["a.sql", "b.json", "c01.json", ".d.sql"].map((it) => dir + it),
  );
  let p;
  beforeAll(() => {
    p = project(tree(...names));
  });

  test("select what fast-glob does", async () => {
    // Left out, as faults of fast-glob: a ? in a folder, and a ! of the very folder that it starts in.
    const dir = oneOf("** * v1 v{1..3} v[!1] {v1,v4} draft x @(v1|x) +(v|2) .h (v1|v2)");
    const file = oneOf(
      "*.sql *.{sql,json} a.* ?.json c{01..03}.json [a-b].* .d.sql *.@(sql|txt) {a,{b,c}*}.json",
    );
    const glob = fc
      .tuple(fc.array(dir, { maxLength: 3 }), file)
      .map(([above, name]) => [...above, name].join("/"));
    const negation = fc.oneof(
      glob.map((it) => `!in/${it}`),
      oneOf("!**/draft/** !**/*.json !in/* !in/v2/** !./in/v1/** !**/y"),
    );
    let matched = 0;
    const property = fc.asyncProperty(
      glob,
      fc.array(negation, { maxLength: 2 }),
      async (positive, negative) => {
        const input = [`in/${positive}`, ...negative];
        const { files } = await generate({
          input,
          allowEmpty: true,
          dryRun: true,
          compress: false,
        });
        matched += files.length > 0;
        expect(files.map((it) => it.source).sort()).toEqual(fg.sync(input).sort());
      },
    );
    const home = process.cwd();
    process.chdir(p.dir);
    await fc.assert(property, { numRuns: 500 }).finally(() => process.chdir(home));
    expect(matched).toBeGreaterThan(100);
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

  test("a live directory is not listed again for each file", () => {
    const p = project(
      tree(...Array.from({ length: 1000 }, (_, i) => `d/${i}.${i < 990 ? "map" : "js"}`)),
    ).write({ "in/d/link": link("0.map") });
    const script = `
      import fs from "node:fs";
      import { syncBuiltinESMExports } from "node:module";
      import { fromDirectory } from "embed-assets/fs";
      await new Promise((resolve) => setTimeout(resolve, 50));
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
