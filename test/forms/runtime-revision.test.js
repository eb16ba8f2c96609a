// `--check` tells an upgrade from an edit by the revision in a file's header. So whenever a piece of
// generated code changes, its revision has to change with it, and no other piece's.
import { hash } from "node:crypto";
import { generate } from "embed-assets";
import { expect, test } from "vitest";
import { REVISIONS } from "../../dist/src/format/revisions.js";
import { noise, project, prose } from "../support/project.js";

/** The digest of each piece at each revision. Never change one that has been released. */
const digests = {
  plain: { 6: "1dcf49daa9297c86" },
  api: { 6: "93dba6bd27e0e40d" },
  dev: { 6: "7238ea6135f21789" },
  http: { 6: "e49c2e104c4f7007", 7: "0f4472d147106a19" },
  node: { 6: "179b023c756a5063", 7: "6753e4b57c4be516" },
  filesystem: { 7: "af9ac6b15b55409c" },
  inflater: { 7: "dd76a0cd4c14480d" },
  solid: { 7: "a7b4dc44f18425e0" },
  part: { 6: "2741d94c568a662d" },
  importedParts: { 7: "88c4a40ca6d5ee3d" },
  lazyParts: { 7: "1474b7e3f985c84c" },
  literals: { 7: "8ab026f7958b5889" },
  sidecar: { 7: "4c9e852ff17a6e9d" },
  openSidecar: { 7: "7d2a6f3335c3a701" },
};

const OUTS = ["out/a.ts", "out/b.cts", "out/c.mjs", "out/d.cjs", "common/e.ts"];
const raw = { compress: false };
const split = { ...raw, split: true };
const sidecar = { ...raw, sidecar: true };
const dev = { dev: true };

/**
 * A piece is the statements that the modules of `options` hold, and that those of `without` lack and
 * those of `sharedWith` hold too. `files` narrows it to the files whose names match.
 */
const pieces = {
  plain: {
    options: [{}, { pathExports: false }, { leadingSlash: false }].map((it) => ({
      ...it,
      plain: true,
    })),
  },
  api: { options: [raw], sharedWith: dev },
  dev: { options: [dev], without: raw },
  filesystem: { options: [raw], without: dev, sharedWith: sidecar },
  literals: { options: [raw], without: sidecar, files: /\/\w\.\w+$/ },
  inflater: { options: [{}], without: raw },
  solid: { options: [{ solid: true }, { ...raw, solid: true }], without: {} },
  part: { options: [split], files: /\.parts\// },
  importedParts: { options: [split], without: raw, files: /^\w+\/[^d]\.\w+$/ },
  lazyParts: { options: [split], without: sidecar, files: /^out\/d\.cjs$/ },
  sidecar: { options: [sidecar], without: raw, files: /s$/ },
  openSidecar: { options: [{ ...dev, sidecar: true }], without: dev },
  http: { options: [{ ...dev, http: true }], without: dev },
  node: { options: [{ ...dev, node: true }], without: dev },
};

const generated = new Map();

/** The text of every file that `options` give, by its name. */
async function filesOf(options) {
  const key = JSON.stringify(options);
  if (generated.has(key)) return generated.get(key);
  const sources = {
    "package.json": "{}",
    "common/tsconfig.json": '{ "compilerOptions": { "module": "commonjs" } }',
    "in/a.txt": prose(),
    "in/b.js": "process.env.A",
    "in/c.png": noise(9),
  };
  const p = project(sources);
  for (const out of OUTS)
    await generate({ ...options, input: p.at("in"), out: p.at(out) }, { workers: 0 });
  const files = Object.entries(p.snapshot()).filter(([name]) => !(name in sources));
  generated.set(key, new Map(files.sort(([a], [b]) => (a < b ? -1 : 1))));
  return generated.get(key);
}

const digestOf = (value) => hash("sha256", JSON.stringify(value)).slice(0, 16);
const revisionLine = /^\/\/ @embed-assets runtime (\d+)\n/m;
/** The lines that give the format and the revision are left out, so that headers compare as equal. */
const statementsOf = (text = "") =>
  text
    .replace(/^\/\/ @embed-assets .*\n/gm, "")
    .split("// prettier-ignore\n")
    .map((it) => it.trim());

async function codeOf({ options, without, sharedWith, files = /./ }) {
  const [lacking, sharing] = [
    without && (await filesOf(without)),
    sharedWith && (await filesOf(sharedWith)),
  ];
  const code = [];
  for (const form of options) {
    for (const [name, text] of await filesOf(form)) {
      const [others, shared] = [lacking, sharing].map((it) => statementsOf(it?.get(name)));
      const own = statementsOf(text).filter(
        (it) => !others.includes(it) && (!sharing || shared.includes(it)),
      );
      if (files.test(name) && own.length > 0)
        code.push({ name, own, revision: Number(revisionLine.exec(text)[1]) });
    }
  }
  return code;
}

test.each(Object.keys(REVISIONS))(
  "the piece %s changes only together with its revision",
  async (piece) => {
    const code = await codeOf(pieces[piece]);
    expect(code).not.toEqual([]);
    const next = Math.max(...Object.values(REVISIONS)) + 1;
    expect(
      digestOf(code.map(({ name, own }) => [name, own])),
      `Raise "${piece}" in src/format/revisions.ts above every released revision (${next} always is), and add its digest to this test`,
    ).toBe(digests[piece]?.[REVISIONS[piece]]);
    expect(code.filter(({ revision }) => revision < REVISIONS[piece])).toEqual([]);
  },
);

test.each([
  ["a plain module", { plain: true }, "out/c.mjs", ["plain"]],
  ["a dev module", dev, "out/a.ts", ["api", "dev"]],
  ["a dev module with handlers", { ...dev, http: true }, "out/a.ts", ["api", "dev", "http"]],
  ["a declaration file", raw, "out/c.d.mts", ["api"]],
  ["a part", split, "out/c.mjs.parts/", ["part"]],
])("%s carries the highest revision of its own pieces", async (_, options, file, own) => {
  const [, text] = [...(await filesOf(options))].find(([name]) => name.startsWith(file));
  expect(Number(revisionLine.exec(text)[1])).toBe(Math.max(...own.map((it) => REVISIONS[it])));
});
