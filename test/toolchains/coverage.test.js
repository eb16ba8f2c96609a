// A project whose own code is fully tested meets a threshold of 100%, whatever it has generated.
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { newestNode } from "../support/app.js";
import { prose } from "../support/project.js";
import { app } from "./support.js";

const forms = {
  whole: "--http --node",
  split: "--split",
  solid: "--solid",
  plain: "--plain",
  dev: "--dev --http",
};
const names = Object.keys(forms);

/** `src/main` imports a module of each form, and exports how many there are. */
function withModules(extension, files) {
  const p = app({ "in/a.txt": prose(), "in/b.js": "process.env.A", "in/c.png": "", ...files });
  const commands = names.map(
    (it) => `embed-assets in -q -o src/${it}.gen.${extension} ${forms[it]}`,
  );
  p.passes(commands.join(" && "));
  const imports = names.map((it) =>
    extension === "cjs"
      ? `const ${it} = require("./${it}.gen.cjs");`
      : `import ${it} from "./${it}.gen${extension === "js" ? ".js" : ""}";`,
  );
  const start = extension === "cjs" ? "exports.count" : "export const count";
  return p.write({
    [`src/main.${extension}`]: `${imports.join("\n")}\n${start} = [${names}].length;\n`,
  });
}

function expectLeftOut(p, command) {
  expect(p.passes(command)).toMatch(/main\.\w+ +\| +100/);
  // Without the markers, the same command has to fail.
  p.passes(
    "find src -path '*.gen.*' -type f | xargs sed -i -E '/istanbul|c8 ignore|node:coverage/d'",
  );
  expect(p.sh(command)).toEqual({ status: 1, output: expect.stringMatching(/threshold/) });
}

const limits = "--lines 100 --functions 100 --branches 100 --statements 100";
const thresholds = { lines: 100, functions: 100, branches: 100, statements: 100 };

test("c8", () => {
  expectLeftOut(
    withModules("js"),
    `c8 --check-coverage ${limits} --include 'src/**' node src/main.js`,
  );
});

test("nyc", () => {
  expectLeftOut(
    withModules("cjs"),
    `nyc --all --check-coverage ${limits} --include 'src/**' node src/main.cjs`,
  );
});

test("nyc, on TypeScript that tsx compiles", () => {
  expectLeftOut(
    withModules("ts", { "package.json": "{}" }),
    "nyc --check-coverage --lines 100 --include 'src/**' node -r tsx/cjs src/main.ts",
  );
});

test("node --test", () => {
  const p = withModules("js", { "a.test.js": 'import "./src/main.js";' });
  const gates = ["lines", "functions", "branches"]
    .map((it) => `--test-coverage-${it}=100`)
    .join(" ");
  expectLeftOut(
    p,
    `${newestNode} --test --experimental-test-coverage --test-coverage-include='src/**' ${gates}`,
  );
});

describe.each(["babel", "v8"])("Jest, with its %s provider", (coverageProvider) => {
  test.each(["ts", "cjs"])("on .%s modules", (extension) => {
    const jest = {
      transform: { "\\.ts$": "ts-jest", "\\.c?js$": "babel-jest" },
      coverageProvider,
      coverageThreshold: { global: thresholds },
      coveragePathIgnorePatterns: ["node_modules"],
      cacheDirectory: "<rootDir>/cache",
    };
    const p = withModules(extension, {
      "package.json": JSON.stringify({ jest }),
      "tsconfig.json":
        '{"compilerOptions":{"module":"commonjs","target":"es2022","removeComments":true,"types":[]}}',
      "a.test.js": `test("loads", () => expect(require("./src/main.${extension}").count).toBe(5));`,
    });
    expectLeftOut(p, "jest --coverage");
  });
});

describe.each(["v8", "istanbul"])("Vitest, with its %s provider", (provider) => {
  test.each(["ts", "js"])("on .%s modules", (extension) => {
    const coverage = {
      provider,
      thresholds,
      include: ["src/**"],
      reporter: [["text", { skipFull: false }]],
    };
    const p = withModules(extension, {
      "vitest.config.js": `export default ${JSON.stringify({ test: { globals: true, coverage } })};`,
      "a.test.js":
        'import { count } from "./src/main"; test("loads", () => expect(count).toBe(5));',
    });
    expectLeftOut(p, "vitest run --coverage");
  });
});

test("Istanbul's marker gets through esbuild, which compiles TypeScript for Vite 7", () => {
  const p = withModules("ts");
  for (const name of names) {
    const { code } = transformSync(p.read(`src/${name}.gen.ts`), { loader: "ts" });
    expect(code).toMatch(/\/\*\s*istanbul\s+ignore\s+file\b/);
  }
});
