// A setup file. Under it, the main suite's tests of the runtime load each generated module only after
// Babel or SWC has compiled it to ES5 in loose mode, as React Native and older apps do.
import fs from "node:fs";
import babel from "@babel/core";
import swc from "@swc/core";
import { afterAll, expect, inject } from "vitest";
import { loading } from "../support/project.js";

const compilers = {
  Babel: (code) =>
    babel.transformSync(code, {
      cwd: import.meta.dirname,
      presets: [["@babel/preset-env", { loose: true, modules: false, targets: "ie 11" }]],
      compact: false,
    }).code,
  SWC: (code) =>
    swc.transformSync(code, {
      minify: true,
      jsc: { loose: true, target: "es5", minify: { compress: true, mangle: true } },
    }).code,
};

let compiled = 0;
loading.prepare = (file) => {
  const code = fs.readFileSync(file, "utf8");
  if (!file.endsWith(".mjs") || !code.includes("// @embed-assets runtime")) return file;
  const output = compilers[inject("compiler")](code);
  expect(output, "the compiler has rewritten the runtime").not.toMatch(/\bfor ?\(const /);
  compiled++;
  const copy = file.replace(/mjs$/, "loose.mjs");
  fs.writeFileSync(copy, output);
  return copy;
};

afterAll(() => expect(compiled, "modules that this file had compiled").toBeGreaterThan(0));
