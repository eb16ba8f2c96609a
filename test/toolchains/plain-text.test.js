// A plain module's strings, after tools that fold constants or rename things in raw text.
import swc from "@swc/core";
import { minify } from "terser";
import { expect, test } from "vitest";
import { app } from "./support.js";

const print = 'import files from "./in.gen.js"; console.log(JSON.stringify(files["/a.js"]));';

function embed(text) {
  const p = app({ "in/a.js": text, "main.js": print });
  p.passes("embed-assets in -o in.gen.js --plain");
  return p;
}

test("ncc keeps a text that holds the names of webpack and of ncc", () => {
  const text = "__webpack_require__(1); __nccwpck_require__(2); __nccwpck_require2_(3);\n";
  const p = embed(text);
  p.edit("main.js", (code) => `${code} globalThis.uncut = "a __webpack_require__";`);
  p.passes("ncc build main.js -o dist");
  expect(p.read("dist/index.js")).toContain("a __nccwpck_require__");
  expect(JSON.parse(p.passes("node dist/index.js"))).toBe(text);
});

test.each([
  ["SWC", (code) => swc.minify(code, { module: true, compress: { unsafe: true, passes: 3 } })],
  ["Terser", (code) => minify(code, { module: true, compress: { unsafe: true, passes: 3 } })],
])("%s leaves a cut text cut, so that a later replace plugin misses it", async (_, minifier) => {
  const text = "if (process.env.NODE_ENV) run();\n";
  const p = embed(text);
  p.write({
    "in.gen.js": (await minifier(p.read("in.gen.js"))).code,
    "main.js": print.replace('files["/a.js"]', '[files["/a.js"], process.env.NODE_ENV]'),
    "rollup.config.js": `import replace from "@rollup/plugin-replace";
      export default { input: "main.js", output: { dir: "dist" }, plugins: [replace({ "process.env.NODE_ENV": "7" })] };`,
  });
  p.passes("rollup -c");
  expect(JSON.parse(p.passes("node dist/main.js"))).toEqual([text, 7]);
});
