// The recipes for libraries, and for tools that are built on Rollup or Rolldown.
import { expect, test } from "vitest";
import { fileNameOf, snippet, snippets } from "../support/docs.js";
import { recipe } from "./recipes.js";
import { app, askNitro } from "./support.js";

test("Nitro builds a fresh clone, whose server needs no asset on disk", async () => {
  const p = app({
    ...recipe("Nitro"),
    "templates/a.txt": "an asset",
    "routes/index.js": `import assets from "../lib/templates.gen.js";
      export default defineEventHandler(() => assets.readFile("a.txt", "utf8"));`,
  });
  p.passes("nitro build && embed-assets templates -o lib/templates.gen.js --check");
  p.remove("templates");
  expect(await askNitro(p)).toBe("an asset");
});

test("tsdown builds a library to both module kinds, with types", () => {
  const p = app({
    ...recipe("tsdown"),
    "tsconfig.json": '{"compilerOptions":{"strict":true,"module":"preserve","target":"es2022"}}',
    "templates/a.txt": "an asset",
    "src/index.ts": 'import files from "./templates.gen"; export const text = files["/a.txt"];',
  });
  p.passes("tsdown && embed-assets templates -o src/templates.gen.ts --plain --check");
  for (const [code, types] of [
    ["mjs", "mts"],
    ["cjs", "cts"],
  ]) {
    expect(p.passes(`node -p 'require("./dist/index.${code}").text'`)).toBe("an asset\n");
    expect(p.read(`dist/index.d.${types}`)).toContain("text: string");
  }
});

test("TypeScript 5.0 reads the types of a library that follows the page on publishing", () => {
  const [, reexporting, config, manifest, byName] = snippets("docs/publishing.md").map(
    (it) => it.code,
  );
  const p = app({
    "sql/users/find.sql": "SELECT 1;",
    "package.json": manifest,
    "tsconfig.json": snippet("docs/getting-started.md", "Create a project", "jsonc"),
    "user/main.ts": 'import { query } from "../dist/index"; export const text: string = query;',
    "user/tsconfig.json": '{"compilerOptions":{"skipLibCheck":true,"noEmit":true,"types":[]}}',
  });
  function compileUser(index, options) {
    p.write({ [fileNameOf(index)]: index, [fileNameOf(config)]: options });
    p.passes("embed-assets && node node_modules/typescript/bin/tsc --declaration");
    return p.sh("node node_modules/typescript-5.0/bin/tsc -p user").output;
  }
  const withPathExports = config.replace("pathExports: false,", "");
  expect(compileUser(reexporting, config)).toBe("");
  expect(compileUser(byName, withPathExports)).toBe("");
  expect(compileUser(reexporting, withPathExports)).toContain("TS1003");
});
