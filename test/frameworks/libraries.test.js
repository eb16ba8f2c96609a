// The recipes for tools that are built on Rollup or Rolldown.
import { expect, test } from "vitest";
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
