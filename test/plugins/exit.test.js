// The run at exit, which is the same for every bundler.
import { describe, expect, test } from "vitest";
import { link } from "../support/project.js";
import { bundlers, withScript } from "./bundlers.js";
import { embedded, hooksOf, json, run, site, withEsbuild } from "./one-shot.js";

describe("a script that goes on after its build", () => {
  test("may delete the input", async () => {
    const p = withEsbuild(`await bundle(${json(site)}); fs.rmSync("dist", { recursive: true });`);
    expect(run(p, {})).toEqual({ status: 0, output: "" });
    expect(await embedded(p)).toEqual(["a.js"]);
  });

  test("may end in a folder that it has deleted", async () => {
    const p = withEsbuild(`await bundle(${json(site)}); fs.writeFileSync("dist/b.js", "");
      fs.mkdirSync("scratch"); process.chdir("scratch"); fs.rmdirSync("../scratch");`);
    expect(run(p, {}).status).toBe(0);
    expect(await embedded(p)).toEqual(["a.js", "b.js"]);
  });

  test("may build each language into the same folder", async () => {
    const p = withEsbuild(`for (const language of ["en", "fr"]) {
      fs.writeFileSync("in/a.txt", language);
      await bundle({ ...${json(site)}, out: language + ".mjs" });
    }`);
    expect(run(p, {})).toEqual({ status: 0, output: "" });
    for (const language of ["en", "fr"]) {
      const { default: assets } = await p.load(`${language}.mjs`);
      expect(assets.readFile("a.js", "utf8")).toContain(`"${language}"`);
    }
  });

  test("fails if what it adds cannot be embedded", () => {
    const p = withEsbuild(`await bundle(${json(site)}); fs.symlinkSync("nowhere", "dist/bad");`);
    expect(run(p, {})).toEqual({ status: 1, output: expect.stringContaining("broken link") });
  });

  test("has the hooks of its config file run on what it adds", async () => {
    const p = withEsbuild(
      'await bundle({ after: true }); fs.writeFileSync("dist/b.js", "");',
    ).write({
      "embed-assets.config.mjs": `export default { input: "dist", out: "site.gen.mjs", rename: (it) => it.path + "x" };`,
    });
    expect(run(p, {}).status).toBe(0);
    expect(await embedded(p)).toEqual(["a.jsx", "b.jsx"]);
  });

  test.each([
    ["its own", 'fromFiles({ "c.txt": "" })'],
    ["inherited", 'Object.create(fromFiles({ "c.txt": "" }))'],
  ])(
    "has a filesystem of its config file read again, whose methods are %s",
    async (_, filesystem) => {
      const p = withEsbuild(
        'await bundle({ after: true }); fs.writeFileSync("dist/b.js", "");',
      ).write({
        "embed-assets.config.mjs": `import { fromFiles } from "embed-assets/fs";
        export default { input: ["dist", ${filesystem}], out: "site.gen.mjs" };`,
      });
      expect(run(p, {}).status).toBe(0);
      expect(await embedded(p)).toEqual(["a.js", "b.js", "c.txt"]);
    },
  );

  test("fails, and does not hang, on a hook that never resolves", async () => {
    const p = withEsbuild(
      'await bundle({ after: true }); fs.writeFileSync("dist/b.js", ""); process.exit(0);',
    ).write({
      "embed-assets.config.mjs": `export default { input: "dist", out: "site.gen.mjs",
        transform: (it) => (it.path === "/b.js" ? new Promise(() => {}) : undefined) };`,
    });
    expect(run(p, {})).toEqual({ status: 1, output: expect.stringContaining("did not finish.") });
    expect(await embedded(p)).toEqual(["a.js"]);
  });

  test("has its ! inputs and .gitignore read from the config file's folder", async () => {
    const p = withScript(
      bundlers.esbuild,
      `import { build } from "esbuild";
      await build({ absWorkingDir: process.cwd() + "/test", stdin: { contents: "" }, outfile: "out/a.js", plugins: [embed({ after: true })] });
      for (const name of ["b.js", "c.js", "d.js"]) fs.writeFileSync("test/out/" + name, "");`,
      {
        ".gitignore": "b.js",
        "test/.gitignore": "c.js",
        "test/embed-assets.config.json": json({
          input: ["out", "!**/test/**", "!out/d.js"],
          out: "site.gen.mjs",
          gitignore: true,
        }),
      },
    );
    expect(run(p, {}).output).toContain('added "test/out/b.js"');
    expect(await embedded(p, "test/site.gen.mjs")).toEqual(["a.js", "b.js"]);
  });

  test("keeps its exit status, and its module, if it fails", async () => {
    const p = withEsbuild(
      `await bundle(${json(site)}); fs.writeFileSync("dist/b.js", ""); process.exit(3);`,
    );
    expect(run(p, {})).toEqual({ status: 3, output: "" });
    expect(await embedded(p)).toEqual(["a.js"]);
  });
});

test("a later plugin may delete both the input and the module, once it has used them", () => {
  const cleanUp = 'fs.rmSync("dist", { recursive: true }); fs.rmSync("site.gen.mjs");';
  const p = withEsbuild(
    `await bundle(${json(site)}, { others: [${hooksOf.esbuild.last(cleanUp)}] });`,
  );
  expect(run(p, {})).toEqual({ status: 0, output: "" });
  expect(p.list()).not.toContain(site.out);
});

describe("a build that stays in memory, in a fresh clone", () => {
  const build = `const { outputFiles } = await bundle(${json(site)}, { write: false });`;

  test("succeeds, and writes no module", () => {
    const p = withEsbuild(`${build} console.log(outputFiles.length);`);
    expect(run(p, {})).toEqual({ status: 0, output: "1\n" });
    expect(p.list()).not.toContain(site.out);
  });

  test("has what the script then writes embedded at exit", async () => {
    const p = withEsbuild(
      `${build} fs.mkdirSync("dist"); fs.writeFileSync(outputFiles[0].path, outputFiles[0].text);`,
    );
    expect(run(p, {})).toEqual({ status: 0, output: expect.stringContaining('added "dist/a.js"') });
    await p.ok("dist", "-o", site.out, "--check");
  });

  test("has what a later plugin writes embedded when it resolves", async () => {
    const saver = hooksOf.esbuild.last('fs.mkdirSync("dist"); fs.writeFileSync("dist/b.js", "");');
    const p = withEsbuild(`await bundle(${json(site)}, { write: false, others: [${saver}] });
      fs.copyFileSync("site.gen.mjs", "used.mjs");`);
    expect(run(p, {})).toEqual({ status: 0, output: "" });
    expect(await embedded(p, "used.mjs")).toEqual(["b.js"]);
  });

  test("still fails on an input that is there and broken", () => {
    const p = withEsbuild(build).write({ "dist/bad": link("nowhere") });
    expect(run(p, {})).toEqual({ status: 1, output: expect.stringContaining("broken link") });
  });

  test("is served by esbuild", () => {
    const p = withEsbuild(`const { context } = await import("esbuild");
      const server = await context({ entryPoints: ["in/a.txt"], loader: { ".txt": "text" }, outdir: "dist", write: false, plugins: [embed(${json(site)})] });
      const { port } = await server.serve({ host: "127.0.0.1", port: 0 });
      console.log((await fetch("http://127.0.0.1:" + port + "/a.js")).status);
      await server.dispose();`);
    expect(run(p, {})).toEqual({ status: 0, output: "200\n" });
  });
});
