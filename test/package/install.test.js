// These tests reach the npm registry, for the package's own dependencies.
import fs from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { project, prose, repo } from "../support/project.js";

const LONG = 600_000;
let source;
let tarball;

beforeAll(() => {
  // A clean checkout of the working tree, so that nothing ignored can hide a missing file.
  source = project();
  const listed = source.must("git", [
    "-C",
    repo,
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ]);
  for (const file of listed.split("\0").filter((it) => it && fs.existsSync(`${repo}/${it}`))) {
    fs.cpSync(`${repo}/${file}`, source.at(file));
  }
  for (const args of [["init"], ["add", "-A"], ["commit", "-m", "package"]]) source.git(...args);
  source.must("npm", ["ci"]);
  source.must("npm", ["pack"]);
  tarball = source.at(source.list().find((name) => name.endsWith(".tgz")));
}, LONG);

test.each([
  ["npm pack", () => tarball],
  ["a git URL", () => `git+file://${source.dir}`],
])(
  "installs from %s, and works",
  (_, specifier) => {
    const p = project({
      "package.json": '{"type":"module"}',
      "public/large.txt": prose("large", 300_000),
      "public/a.map": "",
      "dev.json": '{"input":"public","out":"dev.js","dev":true,}',
      "embed-assets.config.ts":
        'import { defineConfig } from "embed-assets"; export default defineConfig({ exclude: "*.map" });',
      "main.js": `
      import { generate } from "embed-assets";
      import { overlay } from "embed-assets/fs";
      import { createHandler } from "embed-assets/http";
      import { checkFileSystem } from "embed-assets/testing";
      import embedded from "./assets.js";
      import dev from "./dev.js";
      checkFileSystem(overlay(dev, embedded));
      const { files } = await generate({ input: embedded, dryRun: true });
      console.log(files.length, (await createHandler(embedded)(new Request("http://localhost/large.txt")).text()).length);`,
    });
    p.must("npm", ["install", "--save-dev", specifier()]);
    const npx = (...args) => p.must("npx", ["--no", "--", "embed-assets", ...args]);
    npx("./public", "-o", "assets.gen.ts");
    npx("./public", "-o", "assets.js", "--http");
    npx("--config", "dev.json");
    expect(npx("ls", "assets.gen.ts")).toContain("/large.txt");
    expect(p.must(process.execPath, ["main.js"])).toBe(`1 ${prose("large", 300_000).length}\n`);
  },
  LONG,
);

test("passes publint and attw", () => {
  expect(source.must("npx", ["--no", "--", "publint", "run", tarball, "--strict"])).toContain(
    "All good",
  );
  expect(source.must("npx", ["--no", "--", "attw", tarball, "--profile", "esm-only"])).toContain(
    "embed-assets/testing",
  );
});
