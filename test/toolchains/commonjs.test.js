// A project that is laid out as NestJS's starter is: CommonJS, built by tsc, and tested by ts-jest.
import { describe, expect, test } from "vitest";
import { newestNode } from "../support/app.js";
import { noise, prose } from "../support/project.js";
import { app } from "./support.js";

const jest = {
  moduleFileExtensions: ["js", "json", "ts"],
  rootDir: "src",
  testRegex: ".*\\.spec\\.ts$",
  transform: { "^.+\\.(t|j)s$": "ts-jest" },
  testEnvironment: "node",
  cacheDirectory: "../cache",
};
const shared = {
  declaration: true,
  removeComments: true,
  emitDecoratorMetadata: true,
  experimentalDecorators: true,
  target: "ES2023",
  outDir: "./dist",
  skipLibCheck: true,
  types: ["node", "jest"],
};
const starters = {
  "NestJS 10": { module: "commonjs", strictNullChecks: false, noImplicitAny: false },
  "NestJS 11": {
    module: "nodenext",
    moduleResolution: "nodenext",
    isolatedModules: true,
    strictNullChecks: true,
  },
};

const service = `
  import { type FileSystem, fromDirectory, fromFiles, overlay } from "embed-assets/fs";
  import { createHandler } from "embed-assets/http";
  import { toNodeFs } from "embed-assets/node";
  import embedded from "./assets.gen";
  import dev from "./dev.gen";

  export const site: FileSystem = overlay(fromFiles({ "b.txt": "b" }), embedded);
  export const all: FileSystem[] = [site, embedded, dev, fromDirectory("public", { exclude: "*.{map,bak}" })];
  export const serve = (path: string) => createHandler(site)(new Request("http://localhost" + path));
  export const fromDisk = (path: string): string => toNodeFs(dev).readFileSync(path, "utf8");
  // @ts-expect-error
  export const mistake = () => fromFiles(1);`;
const spec = `
  import { writeFileSync } from "node:fs";
  import { checkFileSystem, FileSystemCheckError, withFaults } from "embed-assets/testing";
  import { assets as commonDev } from "./common.gen.cjs";
  import { all, fromDisk, serve, site } from "./site.service";

  test("uses every entry point", async () => {
    for (const fs of [...all, commonDev]) checkFileSystem(fs, ["/a.txt"]);
    expect(() => checkFileSystem(site, ["/none"])).toThrow(FileSystemCheckError);
    expect(() => withFaults(site, { path: /a\\.txt/ }).readFile("a.txt")).toThrow("EIO");
    expect(await serve("/b.txt").text()).toBe("b");
    writeFileSync("public/new.txt", "new");
    expect([fromDisk("new.txt"), commonDev.readFile("new.txt", "utf8")]).toEqual(["new", "new"]);
  });`;

function nestApp(options) {
  const p = app({
    "package.json": JSON.stringify({ jest }),
    "tsconfig.base.json": JSON.stringify({ compilerOptions: { ...shared, ...options } }),
    "tsconfig.json": '{ "extends": "./tsconfig.base.json", "include": ["src"] } // A comment',
    "public/a.txt": prose(),
    "public/logo.png": noise(100),
    "src/site.service.ts": service,
    "src/site.service.spec.ts": spec,
  });
  for (const flags of [
    "-o src/assets.gen.ts",
    "-o src/dev.gen.ts --dev",
    "-o src/common.gen.cjs --dev",
  ]) {
    p.passes(`embed-assets public ${flags}`);
  }
  return p;
}

describe.each(Object.entries(starters))("%s", (_, options) => {
  test("Jest loads what ships in a program, and dev modules", () => {
    const p = nestApp(options);
    for (const node of ["node", newestNode]) {
      expect(p.passes(`${node} node_modules/jest/bin/jest.js`)).toMatch(/Tests: +1 passed/);
    }
  });

  test("tsc checks the types, and its output runs where Node cannot require an ES module", () => {
    const p = nestApp(options);
    expect(p.passes("tsc")).toBe("");
    p.write({ "public/new.txt": "new" });
    const script = 'require("./dist/site.service.js").fromDisk("new.txt")';
    expect(p.passes(`node --no-experimental-require-module -p '${script}'`)).toBe("new\n");
  });
});

test("a dev module for CommonJS still works where its source is run as an ES module", () => {
  const p = nestApp(starters["NestJS 11"]);
  expect(p.read("src/dev.gen.ts")).not.toContain("import.meta");
  const script = 'import("./src/dev.gen.ts").then((it) => console.log(it.assets.exists("a.txt")))';
  expect(p.write({ "main.cjs": script }).passes(`${newestNode} --no-warnings main.cjs`)).toBe(
    "true\n",
  );
});

test("a dev module for CommonJS compiles in a project without Node's types", () => {
  const p = nestApp({ ...starters["NestJS 11"], types: [] });
  p.write({
    "tsconfig.json": '{ "extends": "./tsconfig.base.json", "files": ["src/dev.gen.ts"] }',
  });
  expect(p.read("src/dev.gen.ts")).toContain("__filename");
  expect(p.passes("tsc")).toBe("");
});

test("where Node can require an ES module, require and import give one copy", () => {
  const script =
    'import("embed-assets/fs").then((it) => console.log(it.mount === require("embed-assets/fs").mount))';
  expect(app({}).passes(`${newestNode} -e '${script}'`)).toBe("true\n");
});
