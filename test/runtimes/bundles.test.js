// What bundlers keep of a module.
import { build, transformSync } from "esbuild";
import { rolldown } from "rolldown";
import { rollup } from "rollup";
import { beforeAll, describe, expect, test } from "vitest";
import webpack from "webpack";
import { noise, project, prose } from "../support/project.js";
import { tools } from "./tools.js";

const icon = (i) => `<svg viewBox="0 0 16 16"><path d="${noise(200, i).toString("hex")}"/></svg>`;

let p;
beforeAll(async () => {
  p = project({ "icons/logo.png": noise(5000), "few/a": prose("a"), "few/b": prose("b") });
  for (let i = 0; i < 2078; i++) p.write({ [`icons/${i}.svg`]: icon(i) });
  await p.ok("icons", "--plain", "-o", "icons.mjs");
  await p.ok("few", "--split", "-o", "lazy.cjs");
  p.write({
    "one.mjs": 'import * as icons from "./icons.mjs"; console.log(icons["/7.svg"]);',
    "lazy.mjs":
      'import { assets } from "./lazy.cjs"; console.log(assets.readFile("a").length + assets.readFile("b").length);',
  });
});

const likeRollup = (bundler) => async (input, file) => (await bundler({ input })).write({ file });
const bundlers = {
  esbuild: (input, outfile) =>
    build({ entryPoints: [input], outfile, bundle: true, minify: true, format: "esm" }),
  Rollup: likeRollup(rollup),
  Rolldown: likeRollup(rolldown),
  webpack: (entry, file) =>
    new Promise((resolve) =>
      webpack(
        {
          entry,
          mode: "production",
          output: { path: p.dir, filename: file.slice(p.dir.length + 1) },
        },
        resolve,
      ),
    ),
};

test.each(Object.keys(bundlers))("%s keeps one icon of 2,078", async (name) => {
  await bundlers[name](p.at("one.mjs"), p.at(`${name}.mjs`));
  expect(p.must(process.execPath, [`${name}.mjs`])).toBe(`${icon(7)}\n`);
  expect(p.read(`${name}.mjs`).length).toBeLessThan(1500);
});

// Rollup reads no CommonJS without a plugin.
test.each(["esbuild", "Rolldown", "webpack"])(
  "%s sees every part of a lazy module",
  async (name) => {
    await bundlers[name](p.at("lazy.mjs"), p.at(`lazy-${name}.mjs`));
    const alone = project({ "a.mjs": p.read(`lazy-${name}.mjs`) });
    expect(alone.must(process.execPath, ["a.mjs"])).toBe(`${2 * prose("a").length}\n`);
  },
);

describe.each(["", "--plain", "--split"])("the coverage markers of a module %s", (flag) => {
  async function bundle(name) {
    const app = project({
      "in/a.txt": prose(),
      "main.mjs": `import assets from "./a.gen.mjs";
        export const all = assets;
        export function untested() {
          return "never called";
        }`,
      "a.test.mjs": 'import "./out/bundle.mjs";',
    });
    await app.ok("in", "-o", "a.gen.mjs", ...(flag ? [flag] : []));
    await likeRollup({ rollup, rolldown }[name])(app.at("main.mjs"), app.at("out/bundle.mjs"));
    return app;
  }

  test.each(["rollup", "rolldown"])("cover no other code in a bundle of %s", async (name) => {
    const app = await bundle(name);
    const lines = app.read("out/bundle.mjs").split("\n");
    const untested = lines.findIndex((it) => it.includes("never called")) + 1;
    const report = app.must(tools.node, ["--test", "--experimental-test-coverage"]);
    expect(report).toMatch(
      new RegExp(`bundle.mjs .*\\b(${untested - 1}|${untested})-${untested + 1}\\b`),
    );
    // Rolldown keeps what looks like a licence, as docs/tools.md warns.
    expect(lines.join("\n").includes("istanbul")).toBe(name === "rolldown");
  });
});

test("webpack keeps Istanbul's marker out of a bundle", async () => {
  p.write({ "licence.mjs": 'import it from "./whole.mjs"; console.log(it.readdir("/").join());' });
  await p.ok("few", "-o", "whole.mjs");
  await bundlers.webpack(p.at("licence.mjs"), p.at("licence-out.js"));
  expect(p.must(process.execPath, ["licence-out.js"])).toBe("a,b\n");
  expect(p.read("licence-out.js")).not.toContain("istanbul");
});

test("a dev module for CommonJS finds its files from a bundle in a deeper folder", async () => {
  const app = project({
    "package.json": "{}",
    "tsconfig.json": '{ "compilerOptions": { "module": "nodenext" } }',
    "public/a.txt": "the source",
    "dist/public/a.txt": "a copy",
    "src/main.js": 'import assets from "./dev.gen.js"; console.log(assets.get("a.txt").text());',
  }).linkPackage();
  await app.ok("public", "--dev", "-o", "src/dev.gen.ts");
  app.write({ "src/dev.gen.js": transformSync(app.read("src/dev.gen.ts"), { loader: "ts" }).code });
  const config = {
    context: app.dir,
    entry: "./src/main.js",
    mode: "none",
    target: "node",
    externals: { "embed-assets/fs": "commonjs embed-assets/fs" },
    output: { path: app.at("dist/server") },
  };
  await new Promise((resolve) => webpack(config, resolve));
  expect(app.must(process.execPath, ["dist/server/main.js"])).toBe("the source\n");
});
