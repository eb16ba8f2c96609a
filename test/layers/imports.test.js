// Checks the source against the table of layers in docs/architecture.md.
import fs from "node:fs";
import path from "node:path";
import ts from "typescript-5.8";
import { expect, test } from "vitest";
import { repo } from "../support/project.js";

const read = (file) => fs.readFileSync(path.join(repo, file), "utf8");

const [table] = /(?<=^## Layers$)[\s\S]*?(?=^## )/m.exec(read("docs/architecture.md"));
const layers = [...table.matchAll(/^\| (`.*?) +\|/gm)]
  .flatMap(([, cell], row) => cell.match(/[\w./]+/g).map((prefix) => ({ prefix, row })))
  .sort((a, b) => b.prefix.length - a.prefix.length);
const rowOf = (file) => layers.find(({ prefix }) => file.startsWith(prefix))?.row;

const sources = ["src", "templates"].flatMap((dir) =>
  fs
    .readdirSync(path.join(repo, dir), { recursive: true })
    .filter((it) => it.endsWith(".ts") && !it.endsWith(".d.ts"))
    .map((it) => `${dir}/${it.replaceAll(path.sep, "/")}`),
);
const withoutTypeQueries = (source) => source.replace(/typeof import\(".*?"\)/g, "");
const imports = sources.flatMap((file) =>
  ts.preProcessFile(withoutTypeQueries(read(file))).importedFiles.map(({ fileName }) => ({
    file,
    imported: fileName.startsWith(".") ? path.posix.join(file, "..", fileName) : fileName,
  })),
);

test("every file is in a layer, and every layer has a file", () => {
  expect(sources.filter((it) => rowOf(it) === undefined)).toEqual([]);
  expect(layers.filter(({ prefix }) => !sources.some((it) => it.startsWith(prefix)))).toEqual([]);
});

test("no file imports from a layer above its own", () => {
  const internal = imports.filter(({ imported }) => sources.includes(imported));
  expect(internal.length).toBeGreaterThan(sources.length);
  expect(internal.filter(({ file, imported }) => rowOf(imported) < rowOf(file))).toEqual([]);
});

test("templates import only each other, since a generated module imports nothing", () => {
  const ofTemplates = imports.filter(({ file }) => file.startsWith("templates/"));
  expect(ofTemplates).not.toEqual([]);
  expect(ofTemplates.filter(({ imported }) => !imported.startsWith("templates/"))).toEqual([]);
});
