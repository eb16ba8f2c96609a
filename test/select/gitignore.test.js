import { generate } from "embed-assets";
import { fromFiles } from "embed-assets/fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bin, eventually, filesOf, link, project } from "../support/project.js";

const pathsOf = async (p, ...args) =>
  (await p.report(...args, "--gitignore", "--dry-run")).files.map((it) => it.path);
/** A repository, as far as embed-assets can tell. */
const repository = (files) => project({ ".git/HEAD": "", ...files });

describe("on random trees", () => {
  const name = fc.constantFrom("a", "b", "B", "a.log", "\u00e9", "#c", "!d", "e ", "[f]", "*");
  const segment = fc.oneof(
    name,
    fc.constantFrom(
      "a",
      "b",
      "*",
      "**",
      "?",
      "??",
      "*.log",
      "[ab]",
      "[!a]",
      "[[:upper:]]",
      "a*",
      "{a,b}",
    ),
    fc.constantFrom("\\#c", "\\!d", "e\\ ", "\\[f]", "\\*", "\\a", "[", ""),
  );
  const rule = fc
    .tuple(
      fc.constantFrom("", "", "!"),
      fc.constantFrom("", "", "/"),
      fc.array(segment, { minLength: 1, maxLength: 3, size: "xsmall" }),
      fc.constantFrom("", "", "", "/", "/", " ", "\r", "\\"),
    )
    .map(([sign, start, segments, end]) => sign + start + segments.join("/") + end);
  const folder = fc.array(fc.oneof(fc.constantFrom("a", "b"), name), { maxLength: 3 });
  const tree = fc.record({
    files: fc.array(fc.tuple(folder, name), { minLength: 25, maxLength: 25 }),
    ignores: fc.array(
      fc.tuple(
        fc.array(fc.constantFrom("a", "b"), { maxLength: 2 }),
        fc.array(rule, { minLength: 1, maxLength: 5 }),
      ),
      { minLength: 3, maxLength: 4 },
    ),
  });

  test("it keeps just what git keeps", async () => {
    const p = project();
    const trees = fc.sample(tree, 100);
    for (const [i, { files, ignores }] of trees.entries()) {
      for (const [names, rules] of ignores)
        p.write({ [["in", i, ...names, ".gitignore"].join("/")]: rules.join("\n") });
      for (const [names, last] of files) {
        try {
          p.write({ [["in", i, ...names, last].join("/")]: "" });
        } catch {
          // The name is taken by a file or a folder.
        }
      }
    }
    p.git("init");
    const listed = (...flags) =>
      p
        .git("ls-files", "-z", "--others", ...flags, "in")
        .split("\0")
        .slice(0, -1)
        .map((it) => it.slice(2))
        .sort();
    const [all, kept] = [listed(), listed("--exclude-per-directory=.gitignore")];
    expect(kept.length / all.length).toBeLessThan(0.85);
    expect(kept.length / all.length).toBeGreaterThan(0.3);
    const dev = await p.linkPackage().embed("in", "--dot", "--gitignore", "--dev");
    expect(await pathsOf(p, "in", "--dot")).toEqual(kept);
    expect(filesOf(dev).sort()).toEqual(kept);
  });
});

test("a deeper file includes a folder again, and the outer rules still hold in it", async () => {
  const p = repository({
    ".gitignore": "\ufeffb/\r\n*.log\r\n",
    "in/.gitignore": "!/b/",
    ...Object.fromEntries(
      ["b/kept", "b/x.log", "b/b/deeper", "c/b/other", "X.LOG"].map((it) => [`in/${it}`, ""]),
    ),
  });
  expect(await pathsOf(p, "in")).toEqual(["/X.LOG", "/b/kept"]);
});

test("only the .gitignore files of the repository count", async () => {
  const p = project({
    ".gitignore": "outside",
    "repo/.git": "gitdir: elsewhere",
    "repo/.gitignore": "root\nof-submodule",
    "repo/a/.GITIGNORE": "other-case",
    "repo/a/rules": "linked",
    "repo/a/in/.gitignore": link("../rules"),
    "repo/a/in/submodule/.git": "gitdir: elsewhere",
    ...Object.fromEntries(
      ["outside", "root", "other-case", "linked", "submodule/of-submodule"].map((it) => [
        `repo/a/in/${it}`,
        "",
      ]),
    ),
  });
  expect(await pathsOf(p, "repo/a/in", "--dot", "-x", ".gitignore")).toEqual([
    "/linked",
    "/other-case",
    "/outside",
    "/submodule/of-submodule",
  ]);
});

describe("in a copy with no .git, .gitmodules says where the submodules are", () => {
  const files = {
    ".gitignore": "dist\nvendor",
    ".gitmodules": '[submodule "a"]\n\tpath = public/lib\n[submodule "b"]\n\tpath = vendor/b\n',
    "public/dist/stray.js": "",
    "public/lib/.gitignore": "*.log",
    "public/lib/dist/lib.js": "",
    "public/lib/dist/lib.log": "",
    "vendor/b/b.js": "",
  };
  const gits = { ".git/HEAD": "", "public/lib/.git": "", "vendor/b/.git": "" };

  test.each([
    ["public", "/lib/dist/lib.js"],
    ["public/lib/dist", "/lib.js"],
    ["vendor/b", "/b.js"],
  ])("%s gives what a clone does", async (input, path) => {
    const copy = project(files).linkPackage();
    expect(await pathsOf(project({ ...files, ...gits }), input)).toEqual([path]);
    expect(await pathsOf(copy, input)).toEqual([path]);
    expect(filesOf(await copy.embed(input, "--gitignore", "--dev"))).toEqual([path]);
  });

  test("but in a repository, a listed folder with no .git is an ordinary one", async () => {
    const p = repository({ ...files, "public/a.js": "" });
    expect(await pathsOf(p, "public")).toEqual(["/a.js"]);
  });
});

test("git's own settings do not count, and nor does being tracked", async () => {
  const p = project({ ".gitignore": "tracked", "in/tracked": "", "in/private": "" });
  p.git("init");
  p.git("add", "-f", "in/tracked");
  expect(await pathsOf(p.write({ ".git/info/exclude": "private" }), "in")).toEqual(["/private"]);
});

test.each([[[]], [["--dev"]]])(
  "with no repository, %j stops at the config file or else the working directory",
  async (flags) => {
    const p = project({
      ".gitignore": "a",
      "app/.gitignore": "b",
      "app/c.json": '{ "input": "in" }',
      ...{ "app/in/a": "", "app/in/b": "", "app/in/c": "" },
    }).linkPackage();
    expect(filesOf(await p.embed("--config", "app/c.json", "--gitignore", ...flags))).toEqual([
      "/a",
      "/c",
    ]);
    expect(filesOf(await p.embed("app/in", "--gitignore", ...flags))).toEqual(["/c"]);
  },
);

test("it does not look into what is ignored, and says why each path was skipped", async () => {
  const p = repository({
    ".gitignore": "node_modules/\n*.tmp",
    "in/a": "",
    "in/node_modules/broken": link("nowhere"),
    "in/lock.tmp": link("nowhere"),
  });
  expect((await p.report("in", "--gitignore")).skipped).toEqual([
    { path: "in/lock.tmp", reason: "excluded", ignoreFile: ".gitignore", ignoreRule: "*.tmp" },
    {
      path: "in/node_modules",
      reason: "excluded",
      ignoreFile: ".gitignore",
      ignoreRule: "node_modules/",
    },
  ]);
  const { stderr } = await p.ok("in", "--gitignore", "--verbose");
  expect(stderr).toMatch(/skipped +gitignored +in\/node_modules \(node_modules\/ in \.gitignore\)/);
  expect(stderr).toContain("Skipped 2 paths that git ignores");
  expect(await p.fails("in")).toContain("broken link");
});

test("a folder that a fresh clone would lack is not kept as an empty one", async () => {
  const p = repository({
    ".gitignore": "*.pyc\n/in/local/.gitkeep",
    ...{
      "in/a": "",
      "in/cache/deep/a.pyc": "",
      "in/local/.gitkeep": "",
      "in/kept/.gitkeep": "",
      "in/kept/a.pyc": "",
    },
  });
  for (const flags of [[], ["--empty-dirs"]])
    expect((await p.embed("in", "--gitignore", ...flags)).readdir("/")).toEqual(["a", "kept"]);
});

test.each([
  "web/dist",
  "web/dist/js",
  "web/dist/**/*.js",
  "web/dist/js/a.js",
  "web/local.js",
  "linked",
])("the ignored input %s is an error that names the rule", async (input) => {
  const p = repository({
    "web/.gitignore": "dist\nlocal.js",
    "web/dist/js/a.js": "",
    "web/local.js": "",
    linked: link("web/dist"),
  });
  const rule = input.includes("local") ? "local.js" : "dist";
  expect(await p.fails(input, "--gitignore", "--allow-empty")).toContain(
    `"${input}" is ignored by the rule "${rule}" in "web/.gitignore". Drop --gitignore`,
  );
});

test("a filesystem as input has its own .gitignore files read", async () => {
  const input = fromFiles({ "d/.gitignore": "b", "d/a": "", "d/b": "" });
  const { files } = await generate({
    input,
    gitignore: true,
    dryRun: true,
    out: project().at("a.ts"),
  });
  expect(files.map((it) => it.path)).toEqual(["/d/a"]);
});

test("a dev module and --watch notice an edit to a .gitignore above the input", async () => {
  const p = repository({ ".gitignore": "a", "in/a": "", "in/b": "" }).linkPackage();
  const dev = await p.embed("in", "--gitignore", "--dev");
  const child = p.start("in", "--gitignore", "--watch", "--plain");
  await eventually(() => child.output).toContain("Watching");
  expect([dev.exists("a"), dev.exists("b")]).toEqual([false, true]);
  p.write({ ".gitignore": "b" });
  expect([dev.exists("a"), dev.exists("b")]).toEqual([true, false]);
  await eventually(() => p.read("assets.gen.ts").match(/^ {2}"\/\w"/gm)).toEqual(['  "/a"']);
  child.kill();
});

test("the ignore package is loaded only with the option", () => {
  const spy =
    'process.on("exit", () => console.log(Object.keys(require.cache).some((it) => /node_modules.ignore/.test(it))));';
  const p = repository({ ".gitignore": "b", "in/a": "", "spy.cjs": spy });
  const isLoaded = (...flags) => p.must(process.execPath, ["-r", "./spy.cjs", bin, "in", ...flags]);
  expect([isLoaded(), isLoaded("--gitignore")]).toEqual(["false\n", "true\n"]);
});

test("a dev module is the same from every folder of a repository, and works from an ignored one", async () => {
  const p = repository({
    ".gitignore": "dist\n*.log",
    "src/views/a": "",
    "src/views/b.log": "",
  }).linkPackage();
  await p.ok("src/views", "--dev", "--gitignore", "-o", "src/dev.cjs");
  const check = [bin, "views", "--dev", "--gitignore", "-o", "dev.cjs", "--check"];
  p.must(process.execPath, check, { cwd: p.at("src") });
  // webpack can give a module its path from the working directory.
  p.must("cp", ["-r", "src", "dist"]);
  p.edit("dist/dev.cjs", (text) => text.replace("__filename", '"dist/dev.cjs"')).remove("src");
  expect(
    p.must(process.execPath, ["-p", 'require("./dist/dev.cjs").assets.readdir("/").join()']),
  ).toBe("a\n");
});
