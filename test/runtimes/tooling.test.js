import { beforeAll, describe, expect, test } from "vitest";
import { fixture, hashes } from "./fixture.js";
import { modules, tools, withPackages } from "./tools.js";

let p;
beforeAll(async () => {
  p = withPackages(await fixture());
  await p.ok("in", "--http", "-o", "typed.ts");
  await p.ok("in", "--http", "--split", "-o", "split.ts");
});

const bundlers = {
  esbuild: () =>
    p.must(`${modules}/.bin/esbuild`, [
      "entry.mjs",
      "--bundle",
      "--minify",
      "--format=esm",
      "--outfile=dist/out.mjs",
    ]),
  Vite() {
    const build = {
      minify: true,
      modulePreload: false,
      rolldownOptions: { input: "entry.mjs", output: { entryFileNames: "out.mjs" } },
    };
    p.write({ "vite.config.mjs": `export default ${JSON.stringify({ build })}` });
    p.must(tools.node, [`${modules}/vite/bin/vite.js`, "build"]);
  },
};

describe.each(Object.keys(bundlers))("%s", (bundler) => {
  function bundle(entry) {
    p.write({ "entry.mjs": entry });
    bundlers[bundler]();
    return p.read("dist/out.mjs");
  }

  test.each(["assets.mjs", "typed.ts", "split.ts"])(
    "minifies %s, and drops the unused handlers",
    (name) => {
      const code = bundle(
        `import assets from "./${name}"; import { probe } from "./probe.mjs"; probe(assets).then((it) => console.log(JSON.stringify(it)));`,
      );
      expect(JSON.parse(p.must(process.execPath, ["dist/out.mjs"]))).toEqual(hashes);
      expect(code).not.toMatch(/nosniff|Not Acceptable/);
    },
  );

  test("drops the files when only a function is used", () => {
    expect(
      bundle('import { fingerprint } from "./assets.mjs"; console.log(fingerprint);').length,
    ).toBeLessThan(1500);
  });

  test("bundles embed-assets/http for a browser", () => {
    expect(
      bundle('import { createHandler } from "embed-assets/http"; console.log(createHandler);'),
    ).not.toContain("node:");
  });
});

test("Prettier and ESLint leave generated files alone", async () => {
  await p.ok("in", "--http", "-o", "common.cjs", "--comment", "two\nlines");
  await p.ok("in", "--dev", "-o", "dev.ts");
  const files = [
    "assets.mjs",
    "assets.d.mts",
    "typed.ts",
    "split.ts",
    "split.ts.parts",
    "common.cjs",
    "dev.ts",
  ];
  for (const style of [[], ["--use-tabs", "--single-quote", "--print-width=60"]]) {
    expect(
      p.must(tools.node, [`${modules}/prettier/bin/prettier.cjs`, "--check", ...style, ...files]),
    ).toContain("All matched");
  }
  p.write({ "eslint.config.mjs": 'import js from "@eslint/js"; export default [js.configs.all];' });
  expect(p.must(tools.node, [`${modules}/eslint/bin/eslint.js`, "assets.mjs", "common.cjs"])).toBe(
    "",
  );
});
