import fs from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { link, noise, project, prose, repo } from "../support/project.js";

const strictest = {
  strict: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  noImplicitReturns: true,
  noPropertyAccessFromIndexSignature: true,
  noFallthroughCasesInSwitch: true,
  erasableSyntaxOnly: true,
  isolatedDeclarations: true,
  verbatimModuleSyntax: true,
  declaration: true,
  noEmit: true,
  target: "es2020",
  module: "nodenext",
};
const hosts = {
  DOM: { lib: ["es2020", "dom"], types: [] },
  "@types/node": { lib: ["es2020"], types: ["node"] },
};
const shapes = {
  "mixed.ts": ["in"],
  "empty.ts": ["none", "--allow-empty"],
  "raw.mts": ["in", "--no-compress"],
  "gzipped.ts": ["in/index.html"],
  "full.ts": ["in", "--http", "--brotli", "--mtime", "1", "--empty-dirs", "--name", "donn\u00e9es"],
  "split.ts": ["in", "--split"],
  "sidecar.ts": ["in", "--sidecar", "--http", "--node", "--brotli", "--empty-dirs"],
  "sidecar-esm.mjs": ["in", "--sidecar"],
  "sidecar-empty.ts": ["none", "--sidecar", "--allow-empty"],
  "sidecar-dev.ts": ["in", "--sidecar", "--dev"],
  "solid.ts": ["in", "--solid", "--http", "--node", "--mtime", "1"],
  "solid-empty.ts": ["none", "--solid", "--allow-empty"],
  "node.ts": ["in", "--node", "--http"],
  "node-esm.mjs": ["in", "--node"],
  "split-empty.ts": ["none", "--split", "--allow-empty"],
  "dev.ts": ["in", "--dev"],
  "dev-http.ts": ["in", "--dev", "--http"],
  "record.ts": ["in", "large/logo.png", "--plain"],
  "record-esm.mjs": ["in", "large/logo.png", "--plain"],
  "record-common.cjs": ["in", "--plain"],
  "record-empty.ts": ["none", "--plain", "--allow-empty"],
  "large.ts": ["large"],
  "esm.mjs": ["in", "--http"],
  "plain.js": ["in"],
  "common.cjs": ["in", "--http"],
};
const usage = (from) => `
  import assets, { type AssetPath, type FileSystem, type Stats } from "./${from}";
  const path: AssetPath = "/index.html";
  const anyString: string = path;
  export const asPlain: FileSystem = assets;
  export const listing: Stats[] = assets.readdir(anyString, { withFileTypes: true });
  export const text: string = assets.readFile(path, "utf8");
  export const asOption: string = assets.readFile(path, { encoding: "utf8" });
  assets.get("index.html");
  new Response(assets.get(path).bytes());
  new Response(assets.get(path).stream());
  new Blob([assets.readFile(path)]);
  // @ts-expect-error
  assets.get("/indx.html");`;
const plainUsage = (from) => `
  import assets, { type AssetPath } from "./${from}";
  import * as byName from "./${from}";
  import { fromFiles } from "embed-assets/fs";
  const path: AssetPath = "/index.html";
  export const texts: string[] = [assets[path], byName["/index.html"]];
  new Response(assets["/logo.png"].subarray(1));
  fromFiles(assets);
  // @ts-expect-error
  assets["/indx.html"] = "";
  // @ts-expect-error
  assets["/index.html"] = "";`;
const serving = `
  import { createServer } from "node:http";
  import { createSecureServer } from "node:http2";
  import * as fs from "node:fs";
  import { extract, overlay } from "embed-assets/fs";
  import { createMiddleware as fromLibrary } from "embed-assets/http";
  import assets, { createMiddleware } from "./full.js";
  createServer(createMiddleware(assets, { cacheControl: (stats) => stats.contentType }));
  createSecureServer(fromLibrary(overlay(assets)));
  extract(assets, "out", { fs });
  import { type Config, defineConfig, generate } from "embed-assets";
  import { withFaults } from "embed-assets/testing";
  const config: Config = defineConfig({ input: withFaults(assets), transform(file) { file.text(); } });
  generate(defineConfig(config));
  withFaults(assets).get("/index.html");
  import { fromNodeFs } from "embed-assets/fs";
  import { toDirectory, toNodeFs } from "embed-assets/node";
  import released from "./released/split.js";
  fromNodeFs(fs.promises, toDirectory(overlay(released)));
  fromNodeFs(toNodeFs(withFaults(released)).promises, "/");`;

let p;
beforeAll(async () => {
  p = project({
    "in/index.html": prose(),
    "in/raw": "x",
    "in/hollow/": "",
    "none/": "",
    "large/logo.png": "png",
    "large/noise": noise(15e6),
    "package.json": '{"type":"module"}',
    "node_modules/@types": link(`${repo}/node_modules/@types`),
    "src/use-library.ts":
      'export * from "embed-assets"; export * as t from "embed-assets/testing";',
    "node/serving.ts": serving.replace("./full", "../src/full"),
  }).linkPackage();
  fs.cpSync(`${repo}/test/fixtures/format-1`, p.at("node/released"), { recursive: true });
  for (const [out, args] of Object.entries(shapes)) await p.ok(...args, "-o", `src/${out}`);
  for (const name of ["mixed.js", "split.js", "solid.js", "dev.js", "esm.mjs", "plain.js"]) {
    p.write({ [`src/use-${name.split(".")[0]}.ts`]: usage(name) });
  }
  p.write({
    "node/use-record.ts": plainUsage("../src/record.js"),
    "node/use-record-esm.ts": plainUsage("../src/record-esm.mjs"),
  });
  p.write({ "src/use-common.ts": usage("common.cjs").replace("assets, {", "{ assets,") });
  for (const [i, flags] of [
    ["--http"],
    ["--split"],
    ["--dev"],
    ["--plain"],
    ["--solid"],
    ["--sidecar"],
  ].entries()) {
    await p.ok("in", "-o", `common/${i}.cts`, ...flags);
  }
});

function compile(compiler, compilerOptions, include) {
  p.write({ "tsconfig.json": JSON.stringify({ compilerOptions, include }) });
  return p.must(process.execPath, [`${repo}/node_modules/${compiler}/bin/tsc`]);
}

const cases = ["typescript-5.8", "typescript"].flatMap((it) =>
  Object.keys(hosts).map((host) => [it, host]),
);

test.each(cases)("every shape compiles on %s with %s, and a typo does not", (compiler, host) => {
  const include = host === "DOM" ? ["src"] : ["src", "node", "common"];
  expect(compile(compiler, { ...strictest, ...hosts[host] }, include)).toBe("");
});

test.each([
  [{ strict: true, target: "es2020", module: "es2020", moduleResolution: "bundler", types: [] }],
  [{ strict: false, target: "es2022", module: "nodenext", types: [] }],
  [
    {
      strict: true,
      target: "es2017",
      lib: ["dom", "esnext"],
      module: "esnext",
      moduleResolution: "bundler",
      types: [],
    },
  ],
])("every shape compiles under looser, common settings: %j", (options) => {
  expect(compile("typescript-5.8", { ...options, noEmit: true }, ["src"])).toBe("");
});

const strictOptions = [
  "noImplicitAny",
  "strictNullChecks",
  "strictFunctionTypes",
  "strictBindCallApply",
  "noImplicitThis",
  "useUnknownInCatchVariables",
  "strictBuiltinIteratorReturn",
];

test.each(strictOptions)("every shape compiles with only %s, and with all but it", (name) => {
  for (const [strict, host] of [
    [false, "DOM"],
    [true, "@types/node"],
  ]) {
    const options = { ...strictest, ...hosts[host], strict, [name]: !strict };
    // These two are errors without strictNullChecks.
    Object.assign(options, {
      exactOptionalPropertyTypes: false,
      strictPropertyInitialization: false,
    });
    expect(compile("typescript", options, ["src"])).toBe("");
  }
});

const forCommonJs = { ...strictest, ...hosts["@types/node"] };

test("what tsc emits runs, split and CommonJS too", () => {
  compile("typescript", { ...forCommonJs, noEmit: false, rootDir: ".", outDir: "built" }, [
    "src",
    "common",
  ]);
  const script = `
    for (const name of ["mixed.js", "raw.mjs", "gzipped.js", "split.js", "solid.js", "../common/4.cjs", "../common/0.cjs", "../common/1.cjs"]) {
      const { assets } = await import("./built/src/" + name);
      console.log(assets.readFile("index.html").length);
    }
    console.log((await import("./built/src/empty.js")).assets.readdir("/").length);`;
  const printed = p.must(process.execPath, ["--input-type=module", "-e", script]);
  expect(printed).toBe(`${`${prose().length}\n`.repeat(8)}0\n`);
});

test("Biome leaves a generated module alone", () => {
  const biome = `${repo}/node_modules/@biomejs/biome/bin/biome`;
  const files = [
    "src/full.ts",
    "src/common.cjs",
    "src/esm.d.mts",
    "src/split.ts.parts",
    "src/split.ts",
    "src/record.ts",
  ];
  const check = (...paths) =>
    p.exec(process.execPath, [biome, "ci", "--error-on-warnings", ...paths]);
  expect(check(...files).status).toBe(0);
  p.write({ "unmarked.ts": p.read("src/full.ts").replaceAll(/^\/\/ biome-ignore-all.*/gm, "") });
  expect(check("unmarked.ts").status).toBe(1);
});
