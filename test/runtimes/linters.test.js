import { beforeAll, expect, test } from "vitest";
import { fixture } from "./fixture.js";
import { modules, quietEnv, tools, withPackages } from "./tools.js";

const shapes = {
  "typed.ts": ["--http", "--node", "--comment", "two\nlines"],
  "split.ts": ["--split"],
  "esm.mjs": ["--split"],
  "lazy.cjs": ["--split", "--http"],
  "common.cts": ["--split"],
  "sidecar.ts": ["--sidecar"],
  "sidecar-common.cjs": ["--sidecar"],
  "solid.ts": ["--solid"],
  "solid-common.cjs": ["--solid"],
  "plain.ts": ["--plain"],
  "plain-esm.mjs": ["--plain"],
  "plain-common.cjs": ["--plain"],
  "dev.ts": ["--dev"],
};
const argsOf = (out) => ["in", "-x", "big.txt", "-o", `gen/${out}`, ...shapes[out]];

let p;
let generated;
beforeAll(async () => {
  p = withPackages(await fixture({ "in/code.js": "a;\n\n// prettier-ignore\nb;\n" }));
  for (const out of Object.keys(shapes)) await p.ok(...argsOf(out));
  generated = p.snapshot("gen");
});

const node = (script, ...args) => p.must(tools.node, [`${modules}/${script}`, ...args]);

test.each(["eslint-9", "eslint"])("%s finds nothing, and nothing to fix", (eslint) => {
  for (const rules of [
    "",
    "js.configs.recommended, ...ts.configs.recommended",
    'js.configs.all, ...ts.configs.strict, { rules: { "max-len": ["error", 80] } }',
  ]) {
    p.write({
      "eslint.config.mjs": `
        import js from "@eslint/js";
        import ts from "typescript-eslint";
        export default [{ ...ts.configs.base, linterOptions: { reportUnusedInlineConfigs: "error" }, files: ["**/*.{ts,mts,cts,js,mjs,cjs}"] }, ${rules}];`,
    });
    expect(node(`${eslint}/bin/eslint.js`, "--max-warnings", "0", "--fix", "gen")).toBe("");
    expect(p.snapshot("gen")).toEqual(generated);
  }
});

test("oxlint and deno lint find nothing", () => {
  node("oxlint/bin/oxlint", "--deny-warnings", "-D", "pedantic", "gen");
  expect(p.exec(tools.deno, ["lint", "gen"], { env: quietEnv }).status).toBe(0);
});

const prettier = (...style) => node("prettier/bin/prettier.cjs", "--write", ...style, "gen");
function oxfmt(style) {
  p.write({ ".oxfmtrc.json": JSON.stringify(style) });
  node("oxfmt/bin/oxfmt", "gen");
}

test.each(
  Object.entries({
    "deno fmt": () =>
      p.must(tools.deno, ["fmt", "--no-semicolons", "--use-tabs", "gen"], { env: quietEnv }),
    dprint() {
      p.write({
        "dprint.json": JSON.stringify({
          plugins: [`${modules}/@dprint/typescript/plugin.wasm`],
          useTabs: true,
        }),
      });
      p.must(`${modules}/.bin/dprint`, ["fmt", "gen/**"], {
        env: { ...quietEnv, DPRINT_CACHE_DIR: p.at("cache") },
      });
    },
    Prettier: () =>
      prettier("--single-quote", "--use-tabs", "--quote-props=consistent", "--no-bracket-spacing"),
    oxfmt: () => oxfmt({ singleQuote: true, useTabs: true }),
  }),
)("%s changes nothing", (_, format) => {
  format();
  expect(p.snapshot("gen")).toEqual(generated);
});

test.each(
  Object.entries({
    Prettier: () => prettier("--no-semi", "--end-of-line=crlf"),
    oxfmt: () => oxfmt({ semi: false }),
  }),
)("ls, extract and --check accept what %s does without semicolons", async (name, format) => {
  format();
  expect(p.snapshot("gen")).not.toEqual(generated);
  for (const out of Object.keys(shapes)) {
    expect((await p.report(...argsOf(out), "--check")).status).toBe("current");
    if (out !== "dev.ts") {
      await p.ok("extract", `gen/${out}`, `${name}/${out}`);
      expect({ ...p.snapshot(`${name}/${out}`), "big.txt": p.read("in/big.txt") }).toEqual(
        p.snapshot("in"),
      );
    }
    await p.ok(...argsOf(out));
  }
});

test.each([
  ["commonjs", "node"],
  ["module", "jsdom"],
])("ts-jest runs every form in a %s package, in its %s environment", (type, testEnvironment) => {
  p.write({
    "package.json": JSON.stringify({
      type,
      jest: { preset: "ts-jest", testEnvironment, roots: ["<rootDir>/gen", "<rootDir>/spec"] },
    }),
    "tsconfig.json": JSON.stringify({
      compilerOptions: { strict: true, target: "es2022", module: "commonjs", types: [] },
    }),
    "spec/a.test.ts": `
      import plain from "../gen/plain";
      import split from "../gen/split";
      import typed, { toNodeFs } from "../gen/typed";
      declare const test: any, expect: any;
      test("reads", () => {
        for (const it of [split, typed]) expect(it.get("/twin.txt").text()).toBe(plain["/twin.txt"]);
        expect(toNodeFs(split).readFileSync("twin.txt", "utf8")).toBe(plain["/twin.txt"]);
      });`,
  });
  const { stderr } = p.exec(process.execPath, [
    `${modules}/jest/bin/jest.js`,
    "--cacheDirectory",
    p.at("cache"),
  ]);
  expect(stderr).toMatch(/Tests: +1 passed/);
});
