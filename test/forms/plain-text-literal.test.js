// What other tools would change or refuse in a plain module. test/frameworks runs the real ones.
import { generate } from "embed-assets";
import { fromFiles } from "embed-assets/fs";
import { build, transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { noise, project, repo } from "../support/project.js";

const args = ["in", "--plain", "-o", "a.mjs"];
const formatOf = (text) => Number(/@embed-assets format (\d)/.exec(text)[1]);

test.each([
  "typeof window",
  "process.env.NODE_ENV",
  "process.server",
  "process?.env",
  "import.meta.url",
  "_import_meta_url_",
  " global.fetch",
  "__VITE_PRELOAD__",
  "__vite__mapDeps",
  "__DEV__",
  "__dirname",
  "!~{001}~",
  "@@ASTRO_MANIFEST_REPLACE@@",
  "//# sourceMappingURL=a.map",
])("%j is out of reach even after a compiler has printed it again", async (name) => {
  const text = `first\n${name} and ${name}\nlast\n`;
  const p = project({ "in/a.txt": text });
  await p.ok(...args);
  const { code } = transformSync(p.read("a.mjs"), { minify: true });
  expect([code.includes("first"), code.includes(name)]).toEqual([true, false]);
  expect((await p.write({ "b.mjs": code }).load("b.mjs")).assets).toEqual({ "/a.txt": text });
  expect(formatOf(p.read("a.mjs"))).toBe(3);
  expect(p.read("a.mjs")).toMatch(/\nfirst\n.* and .*\nlast\n/);
  await p.ok("extract", "a.mjs", "back");
  expect(p.read("back/a.txt")).toBe(text);
});

test("text survives an editor that strips white space from the ends of lines", async () => {
  const text = "space \ntab\t\n";
  const p = project({ "in/a.txt": text });
  await p.ok(...args);
  p.edit("a.mjs", (module) => module.replace(/[ \t]+$/gm, ""));
  expect((await p.load("a.mjs")).assets).toEqual({ "/a.txt": text });
});

test("imports are cut only in a text that would get a shim for __dirname", async () => {
  const line = 'import path from "node:path";\n';
  const p = project({ "in/a.js": `${line}path.join(__dirname);\n` });
  expect(await p.embed("in", "--plain")).toEqual({ "/a.js": p.read("in/a.js") });
  expect(p.read("out.mjs")).not.toMatch(/\simport\s/);
  await p.write({ "in/a.js": line }).ok(...args);
  expect(p.read("a.mjs")).toContain(line);
});

test("ordinary text needs no cut, and keeps format 2", async () => {
  const text = 'The process. A global. <a class="card__title" href="/global.css">__init__\n';
  const p = project({ "in/a.txt": text });
  await p.ok(...args);
  expect([formatOf(p.read("a.mjs")), p.read("a.mjs").includes(text)]).toEqual([2, true]);
});

test("a text that was cut still shakes out", async () => {
  const p = project({
    "in/a.js": "unwanted(process.env.A)",
    "in/b.js": "wanted(process.env.B)",
    "main.mjs": 'import * as files from "./a.mjs"; console.log(files["/b.js"]);',
  });
  await p.ok(...args);
  await build({ entryPoints: [p.at("main.mjs")], outfile: p.at("b.mjs"), bundle: true });
  expect(p.read("b.mjs")).not.toContain("unwanted");
  expect(p.must(process.execPath, ["b.mjs"])).toBe("wanted(process.env.B)\n");
});

test("a text may have more cuts than a call has arguments", async () => {
  const text = "process.env\n".repeat(70_000);
  expect((await project({ "in/a": text }).embed("in", "--plain"))["/a"] === text).toBe(true);
});

test("two paths with one short hash get a constant each", async () => {
  const files = { "/\u4ef3\u4e31.txt": "one", "/\u5093\u4f97.txt": "two" };
  const p = project();
  await generate({ input: fromFiles(files), plain: true, out: p.at("a.mjs") });
  expect(p.read("a.mjs")).toMatch(/const _txt_([\da-f]{10}) [\s\S]*const _txt_\1[\da-f]{54} /);
  expect((await p.load("a.mjs")).assets).toEqual(files);
  expect(JSON.parse((await p.ok("ls", "a.mjs", "--json")).stdout)).toHaveLength(2);
});

describe("--no-path-exports", () => {
  const tree = { "in/a.txt": "a", "in/b.png": noise(9) };

  test("leaves a module that needs nothing past ES2020", async () => {
    const p = project(tree);
    const toEs2020 = () => transformSync(p.read("a.mjs"), { target: "es2020" });
    await p.ok(...args);
    expect(toEs2020).toThrow("as an export name");
    await p.ok(...args, "--no-path-exports");
    expect(toEs2020).not.toThrow();
    expect(Object.keys(await p.load("a.mjs")).sort()).toEqual(["assets", "default"]);
    expect(p.read("a.d.mts")).not.toMatch(/ as "|Uint8Array</);
    await p.ok("extract", "a.mjs", "back");
    expect(p.snapshot("back")).toEqual(p.snapshot("in"));
  });

  test("is the key pathExports, and its bytes still fit a Response", async () => {
    const p = project({
      ...tree,
      "embed-assets.config.json": '{ "input": "in", "plain": true, "pathExports": false }',
      "use.ts": `import assets from "./assets.gen.js";
        new Response(assets["/b.png"]);
        // @ts-expect-error
        assets["/b.png"].trim();`,
    });
    await p.ok();
    expect(p.read("assets.gen.ts")).not.toContain(' as "');
    const flags = "--strict --noEmit --target es2020 --module es2020 --moduleResolution bundler";
    const tsc = `${repo}/node_modules/typescript/bin/tsc`;
    expect(p.must(process.execPath, [tsc, ...flags.split(" "), "use.ts"])).toBe("");
  });

  test("warns without --plain", async () => {
    const { warnings } = await project(tree).report("in", "--no-path-exports");
    expect(warnings).toEqual(["--no-path-exports does nothing without --plain."]);
  });
});
