// An alternative in braces that leaves no name matches nothing, wherever a pattern is taken.
import { fromDirectory, fromFiles } from "embed-assets/fs";
import { withFaults } from "embed-assets/testing";
import picomatch from "picomatch";
import { beforeAll, describe, expect, test } from "vitest";
import { filesOf, project, prose } from "../support/project.js";

const names = ["a.html", "a.js", "a.min.js", "b", "css/a.css", "css/b", "css/private", "private"];
const paths = names.map((it) => `/${it}`);
const contents = Object.fromEntries(names.map((it) => [it, prose(it)]));
const pathsOf = (files) => files.map((it) => it.path);

let p;
let assets;
beforeAll(async () => {
  p = project(Object.fromEntries(names.map((it) => [`in/${it}`, contents[it]]))).linkPackage();
  await p.ok("in", "-o", "all.mjs");
  assets = (await p.load("all.mjs")).default;
});
const report = (...args) => p.report(...args, "--dry-run");

describe.each([
  ["{*.html,css/*.css,}", ["/a.html", "/css/a.css"]],
  ["{,a.html}", ["/a.html"]],
  ["{a.html,.}", ["/a.html"]],
  ["{a.html,/}", ["/a.html"]],
  ["{a.html,./}", ["/a.html"]],
  ["{a.html,{x,}}", ["/a.html"]],
  ["{a.html,.{x,}}", ["/a.html"]],
  ["{a.html,}{x,}", ["/a.html"]],
  ["css/{a.css,}", ["/css/a.css"]],
  ["css/{a.css,.}", ["/css/a.css"]],
  ["**/{*.css,}", ["/css/a.css"]],
  ["{,css}/b", ["/css/b"]],
  ["{css,}/*", ["/css/a.css", "/css/b", "/css/private"]],
  ["{,}", []],
  // These alternatives are only a part of a name, or of a path that names something.
  ["a{,.min}.js", ["/a.js", "/a.min.js"]],
  ["{,css/}b", ["/b", "/css/b"]],
  ["{.,css}/b", ["/b", "/css/b"]],
])("%s", (pattern, matched) => {
  const others = paths.filter((it) => !matched.includes(it));

  test("in --include, --exclude and --store", async () => {
    if (matched.length === 0) expect(await p.fails("in", "-i", pattern)).toContain("nothing");
    else expect(pathsOf((await report("in", "-i", pattern)).files)).toEqual(matched);
    expect(pathsOf((await report("in", "-x", pattern)).files)).toEqual(others);
    const { files } = await report("in", "--store", pattern);
    expect(pathsOf(files.filter((it) => it.encoding === "identity"))).toEqual(matched);
  });

  test("in a glob input, a ! input and a dev module", async () => {
    const sources = async (...inputs) =>
      (await report(...inputs, "--allow-empty")).files.map((it) => it.source.slice(2));
    expect(await sources(`in/${pattern}`)).toEqual(matched);
    expect(await sources("in", `!in/${pattern}`)).toEqual(others);
    const dev = await p.embed(`in/${pattern}`, "--dev", "--allow-empty");
    expect(filesOf(dev).map((it) => (pattern.startsWith("css/") ? `/css${it}` : it))).toEqual(
      matched,
    );
  });

  test("in ls, fromDirectory, withFaults and glob", async () => {
    const { stdout } = await p.ok("ls", "all.mjs", pattern, "--json");
    expect(pathsOf(JSON.parse(stdout))).toEqual(matched);
    expect(filesOf(fromDirectory(p.at("in"), { include: pattern }))).toEqual(matched);
    const counted = withFaults(fromFiles(contents));
    for (const path of paths) counted.readFile(path);
    expect(counted.calls("readFile", pattern)).toBe(matched.length);
    expect(assets.glob(pattern)).toEqual(matched);
  });
});

test("picomatch reads an empty alternative the same way", () => {
  for (const pattern of ["{*.html,css/*.css,}", "css/{a.css,}", "{,css}/b", "a{,.min}.js"]) {
    const expected = names.filter((it) => picomatch.isMatch(it, pattern)).map((it) => `/${it}`);
    expect(assets.glob(pattern)).toEqual(expected);
  }
});

test("without braces, . and / still stand for the whole input", () => {
  for (const include of [".", "/", "./"]) {
    expect(filesOf(fromDirectory(p.at("in"), { include }))).toEqual(paths);
  }
});

test("an empty alternative in place of a directory warns, since it may have meant the top", async () => {
  for (const args of [
    ["in", "-x", "{,css}/private"],
    ["in", "-i", "{css,}/b"],
    ["in", "--store", "{css,,x}/b"],
    ["in/{,css}/b"],
    ["in", "!{,in}/b"],
  ]) {
    expect((await report(...args)).warnings).toEqual([expect.stringContaining('"{.,a}/b"')]);
  }
  expect((await report("in", "-x", "{.,css}/private", "-x", "{b,}")).warnings).toEqual([]);
});

test("a dev module of 0.2, which holds the empty alternative expanded, is narrowed too", async () => {
  await p.ok("in/{a.html,b}", "--dev", "-o", "old.mjs");
  p.edit("old.mjs", (text) => text.replace('"glob":["a.html","b"]', '"glob":["a.html",""]'));
  expect(filesOf((await p.load("old.mjs")).default)).toEqual(["/a.html"]);
});
