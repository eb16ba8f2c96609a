// Builds that share a process with each other, and whose paths are absolute.
import embedWithEsbuild from "embed-assets/esbuild";
import embedWithVite from "embed-assets/vite";
import * as esbuild from "esbuild";
import * as vite from "vite";
import { describe, expect, test } from "vitest";
import { link, project } from "../support/project.js";

const bundlers = {
  esbuild: (p, targets) =>
    esbuild.build({
      absWorkingDir: p.dir,
      entryPoints: ["main.mjs"],
      bundle: true,
      format: "esm",
      outfile: "dist/main.mjs",
      logLevel: "silent",
      plugins: [embedWithEsbuild(targets)],
    }),
  Vite: (p, targets) =>
    vite.build({
      root: p.dir,
      configFile: false,
      build: { lib: { entry: "main.mjs", formats: ["es"], fileName: () => "main.mjs" } },
      logLevel: "silent",
      plugins: [embedWithVite(targets)],
    }),
};

const app = () =>
  project({
    "texts/hello.txt": "Hello.",
    "main.mjs": 'import texts from "./texts.gen.mjs"; console.log(texts.get("hello.txt").text());',
  });
const textsOf = (p) => ({ input: p.at("texts"), out: p.at("texts.gen.mjs") });

describe.each(Object.entries(bundlers))("%s", (_, build) => {
  test("bundles the module that the command would write, and follows an edit", async () => {
    const p = app();
    for (const text of ["Hello.", "Edited."]) {
      await build(p.write({ "texts/hello.txt": text }), textsOf(p));
      expect(p.must(process.execPath, ["dist/main.mjs"])).toBe(`${text}\n`);
      await p.ok("texts", "-o", "texts.gen.mjs", "--check");
    }
  });

  test("embeds the bundle in an after target", async () => {
    const p = app();
    await build(p, [textsOf(p), { input: p.at("dist"), out: p.at("site.mjs"), after: true }]);
    const { assets } = await p.load("site.mjs");
    expect(assets.readFile("main.mjs", "utf8")).toBe(p.read("dist/main.mjs"));
  });

  test("with check, fails on a stale module, and never advises undoing an upgrade", async () => {
    const p = app();
    await build(p, textsOf(p));
    const check = () => build(p, { ...textsOf(p), check: true });
    p.write({ "texts/hello.txt": "Edited." });
    await expect(check()).rejects.toThrow("Generate it without `check`.");
    p.edit("texts.gen.mjs", (it) => it.replace(/(@embed-assets runtime )\d+/, "$1999"));
    await expect(check()).rejects.toThrow("a newer release");
  });

  test("fails the build if the module cannot be generated", async () => {
    const p = app();
    await build(p, textsOf(p));
    p.write({ "texts/broken": link("nowhere") });
    await expect(build(p, textsOf(p))).rejects.toThrow("texts/broken");
  });
});

test("an option that is undefined leaves the config file's in force", async () => {
  const config = { input: "texts", out: "texts.gen.mjs", exclude: "private.txt" };
  const p = app().write({
    "texts/private.txt": "",
    "embed-assets.config.json": JSON.stringify(config),
  });
  await bundlers.esbuild(p, { exclude: undefined, input: undefined, out: undefined });
  expect((await p.load("texts.gen.mjs")).default.readdir("/")).toEqual(["hello.txt"]);
});

test("esbuild leaves a module with the time at which it was written, and then alone", async () => {
  const p = app();
  const context = await esbuild.context({
    entryPoints: [p.at("main.mjs")],
    bundle: true,
    write: false,
    plugins: [embedWithEsbuild(textsOf(p))],
  });
  await context.rebuild();
  const written = p.stat("texts.gen.mjs");
  await context.rebuild();
  await context.dispose();
  await bundlers.esbuild(p, textsOf(p));
  expect(written.mtimeMs).toBeGreaterThanOrEqual(p.stat("texts/hello.txt").mtimeMs);
  expect(p.stat("texts.gen.mjs")).toMatchObject({
    mtimeMs: written.mtimeMs,
    ctimeMs: written.ctimeMs,
  });
});

test("each esbuild rebuild gives its warning once", async () => {
  const p = app();
  let builds = 0;
  const editInput = () => void p.write({ "texts/hello.txt": `Build ${++builds}` });
  const context = await esbuild.context({
    entryPoints: [p.at("main.mjs")],
    write: false,
    logLevel: "silent",
    plugins: [
      embedWithEsbuild(textsOf(p)),
      { name: "edit", setup: (it) => it.onLoad({ filter: /main/ }, editInput) },
    ],
  });
  const results = [await context.rebuild(), await context.rebuild(), await context.rebuild()];
  await context.dispose();
  const once = [expect.stringContaining("changed during the build")];
  expect(results.map(({ warnings }) => warnings.map((it) => it.text))).toEqual([once, once, once]);
});
