import fs from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { bin, project } from "../../support/project.js";

afterEach(() => vi.restoreAllMocks());

const CHUNK = "in/assets/.pnpm-B2q.js";
const site = (files) =>
  project({ [CHUNK]: "", "in/assets/main.js": "", "in/.fonts/a b.woff": "", ...files });
const script = (url) => `<script type="module" src="${url}"></script>`;

/** The skipped files that the warnings name. The run has to have skipped some for their dots. */
async function named(files, ...flags) {
  const { warnings, skipped } = await site(files).report("in", ...flags);
  expect(skipped.map((it) => it.reason)).toContain("dot");
  return warnings.map((it) => it.split('"')[3]);
}

test.each([
  ["index.html", script("/assets/.pnpm-B2q.js")],
  ["index.html", "<LINK rel=modulepreload HREF=assets/.pnpm-B2q.js?v=1#x>"],
  ["docs/a.htm", script("../assets/.pnpm-B2q.js")],
  ["docs/a.html", `<base href="/assets/">${script(".pnpm-B2q.js")}`],
  ["index.html", script("/app/assets/main.js") + script("/app/assets/.pnpm-B2q.js")],
  ["index.html", script("/assets/.pnpm-B2q.js").repeat(2)],
  ["index.html", `<svg><style/></svg>${script("/assets/.pnpm-B2q.js")}`],
  ["index.html", `<style>/* {{ a }} */</style>${script("/assets/.pnpm-B2q.js")}`],
  ["index.html", `<?xml version="1.0"?><!doctype html>${script("/assets/.pnpm-B2q.js")}`],
  ["index.html", '<script type="" src="/assets/.pnpm-B2q.js"></script>'],
  ["index.html", '<script type=" Text/JavaScript " src="/assets/.pnpm-B2q.js"></script>'],
  ["index.html", `<iframe></iframe>${script("/assets/.pnpm-B2q.js")}`],
  ["index.html", `<script>if(a){{b}}</script><style>@media{#a{}}</style>${script(CHUNK.slice(2))}`],
])("%s with %s gives a warning", async (name, text) => {
  expect(await named({ [`in/${name}`]: text })).toEqual([CHUNK]);
});

test.each([
  ["assets/a.css", "@font-face { src: url(../.fonts/a%20b.woff) }"],
  ["assets/a.css", 'a { b: URL( "/.fonts/a b.woff" ) }'],
  ["assets/a.css", "@supports (a: b) { c { d: url(../.fonts/a%20b.woff) } }"],
  ["a.css", '@supports selector([a="image/*"]) { c { d: url(.fonts/a%20b.woff) } }'],
  ["index.html", '<style>a { b: url("data:,<?xml?>"), url(.fonts/a%20b.woff) }</style>'],
  ["index.html", "<style>a { b: url('.fonts/a b.woff') }</style>"],
  ["index.html", '<p style="b: url(&quot;.fonts/a b.woff&quot;)">'],
])("%s with %s gives a warning about a file in a dot folder", async (name, text) => {
  expect(await named({ [`in/${name}`]: text })).toEqual(["in/.fonts/a b.woff"]);
});

test.each([
  ["index.html", '<a href="/assets/.pnpm-B2q.js">assets/.pnpm-B2q.js</a>'],
  ["index.html", '<link rel="license" href="/assets/.pnpm-B2q.js">'],
  ["index.html", '<link rel="alternate nofollow" href="/assets/.pnpm-B2q.js">'],
  ["index.html", '<link itemprop="url" href="/assets/.pnpm-B2q.js">'],
  ["index.html", '<link rel="image_src" href="/assets/.pnpm-B2q.js">'],
  ["index.html", `<iframe><p></p>${script("/assets/.pnpm-B2q.js")}</iframe>`],
  ["index.html", `<template><template></template>${script("/assets/.pnpm-B2q.js")}</template>`],
  ["index.html", '<style type="text/less">// url(/assets/.pnpm-B2q.js)</style>'],
  ["index.html", "<style></style>url(/assets/.pnpm-B2q.js)"],
  ["index.html", `{% if dev %}${script("/assets/.pnpm-B2q.js")}{% endif %}`],
  ["index.html", `{{!-- ${script("/assets/.pnpm-B2q.js")} --}}`],
  ["index.html", `{#${script("/assets/.pnpm-B2q.js")}#}`],
  ["index.html", `<% if (dev) { %>${script("/assets/.pnpm-B2q.js")}<% } %>`],
  ["index.html", "<style>{% if dev %}a { b: url(/assets/.pnpm-B2q.js) }{% endif %}</style>"],
  ["index.html", `<?php if ($dev): ?>${script("/assets/.pnpm-B2q.js")}<?php endif ?>`],
  ["index.html", `<?=$a?>${script("/assets/.pnpm-B2q.js")}`],
  ["index.html", `<? if ($dev): ?>${script("/assets/.pnpm-B2q.js")}<? endif ?>`],
  ["index.html", `<title><?= $a ?></title>${script("/assets/.pnpm-B2q.js")}`],
  [
    "index.html",
    "<style><?php if ($a): ?>a { b: url(/assets/.pnpm-B2q.js) }<?php endif ?></style>",
  ],
  ["index.html", `<base href="<?= $cdn ?>/">${script("assets/.pnpm-B2q.js")}`],
  ["index.html", `<base href="{{ cdn }}">${script("assets/.pnpm-B2q.js")}`],
  ["index.html", '<script type="javascript/blocked" src="/assets/.pnpm-B2q.js"></script>'],
  ["index.html", '<script type="text/plain" src="/assets/.pnpm-B2q.js"></script>'],
  ["a.css", "@supports /* { */ (mask: url(/assets/.pnpm-B2q.js)) { a { b: c } }"],
  ["a.css", "@supports (mask: url(/assets/.pnpm-B2q.js)) { a { b: c } }"],
  ["a.css", 'a { content: "see \\\r\n url(/assets/.pnpm-B2q.js)" }'],
  ["index.html", `<!-- ${script("/assets/.pnpm-B2q.js")} -->`],
  ["index.html", `<textarea>${script("/assets/.pnpm-B2q.js")}</textarea>`],
  ["index.html", `<script>show('<link rel="icon" href="/assets/.pnpm-B2q.js">')</script>`],
  ["index.html", "<p>url(/assets/.pnpm-B2q.js)"],
  ["index.html", script("https://localhost/assets/.pnpm-B2q.js")],
  ["index.html", script("//localhost/assets/.pnpm-B2q.js")],
  ["index.html", `<base href="https://localhost/">${script("assets/.pnpm-B2q.js")}`],
  ["index.html", script("/assets/main.js") + script("/other/assets/.pnpm-B2q.js")],
  ["index.html", script("/.fonts/missing.js") + script("/.fonts") + script("/.fonts/%")],
  ["docs/a.html", script("assets/.pnpm-B2q.js")],
  ["assets/a.html", script("../.pnpm-B2q.js")],
  ["a.css", '/* url(/assets/.pnpm-B2q.js) */ a { content: "url(/assets/.pnpm-B2q.js)" }'],
  ["a.md", script("/assets/.pnpm-B2q.js")],
])("%s with %s stays quiet", async (name, text) => {
  expect(await named({ [`in/${name}`]: text })).toEqual([]);
});

test("it is found under --prefix and --dev, and not where the file is excluded too", async () => {
  const page = { "in/index.html": script("/assets/.pnpm-B2q.js") + script("/.fonts/a b.woff") };
  expect(await named(page, "--prefix", "web/site", "-x", "*.woff")).toEqual([CHUNK]);
  expect((await named(page, "--dev", "-x", ".pnpm-*"))[0]).toBe("in/.fonts/a b.woff");
});

test("it names the remedy, which works", async () => {
  const p = site({ "in/index.html": script("/assets/.pnpm-B2q.js") });
  expect(await p.fails("in", "--error-on-warnings")).toMatch(
    /loads "in\/assets\/\.pnpm-B2q\.js".* Pass --dot\. /,
  );
  expect((await p.ok("in", "--http")).stderr).toContain(
    "--dot, and give the handlers `dotfiles: true`",
  );
  await p.ok("in", "--dot", "--error-on-warnings");
});

test("a run that skipped no dot file reads a page only once", async () => {
  const p = project({ "in/index.html": script("/a.js") });
  const openSync = vi.spyOn(fs, "openSync");
  const reads = () =>
    openSync.mock.calls.filter(([file]) => `${file}`.endsWith("index.html")).length;
  await p.ok("in");
  expect(reads()).toBe(1);
  await p.write({ "in/.a.js": "" }).ok("in");
  expect(reads()).toBe(3);
});

test.each([
  [{ input: "in/.fonts" }, 0],
  [{ input: "in/**/.fonts/*" }, 0],
  [{ input: "in", include: ".fonts/**" }, 0],
  [{ input: "in", dot: true }, 0],
  [{ input: "source", prefix: ".fonts" }, 0],
  [{ input: "source" }, 1],
  [{ input: "in", dot: true, exclude: "*.woff" }, 1],
  [{ input: "in" }, 1],
])("a dot file is missing unless another target embeds it: %j", async (other, warnings) => {
  const targets = [
    { input: "in", out: "a.ts" },
    { ...other, out: "b.ts" },
  ];
  const p = site({
    "in/index.html": script("/.fonts/a b.woff"),
    "source/a b.woff": "",
    "embed-assets.config.json": JSON.stringify(targets),
  });
  expect((await p.report())[0].warnings).toHaveLength(warnings);
});

test.each([".a b.js", ".\u00fc.js", "..a", "._a.js"])(
  "a file named %s is noticed",
  async (name) => {
    const files = { [`in/${name}`]: "", "in/index.html": script(encodeURI(name)) };
    expect(await named(files)).toEqual([`in/${name}`]);
  },
);

test("a page with a large script is searched in a small heap", () => {
  const p = site({
    "in/index.html": `<script>${"var a = 1;".repeat(2e6)}</script>${script("/assets/.pnpm-B2q.js")}`,
  });
  const { status, stderr } = p.exec(process.execPath, [
    "--max-old-space-size=128",
    bin,
    "in",
    "--no-compress",
  ]);
  expect([status, stderr]).toEqual([0, expect.stringContaining(CHUNK)]);
});

test("an escaped quote in a selector starts no string", async () => {
  expect(await named({ "in/a.css": ".a\\' { b: url(/assets/.pnpm-B2q.js) } .c\\' {}" })).toEqual([
    CHUNK,
  ]);
});
