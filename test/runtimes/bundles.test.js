// What bundlers keep of plain and lazy modules.
import { build } from "esbuild";
import { rolldown } from "rolldown";
import { rollup } from "rollup";
import { beforeAll, expect, test } from "vitest";
import webpack from "webpack";
import { noise, project, prose } from "../support/project.js";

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
