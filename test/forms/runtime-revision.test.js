// `--check` tells an upgrade from an edit by the revision in a module's header. So whenever the text
// of any module changes, `RUNTIME_REVISION` has to change with it.
import { hash } from "node:crypto";
import { generate } from "embed-assets";
import { expect, test } from "vitest";
import { noise, project, prose } from "../support/project.js";

/** Add a row for each new revision. Never change the row of one that has been released. */
const digests = {
  5: "38e7595447f37c35",
  6: "6dbbb288b3b7f9bb",
};

const forms = [
  {},
  { compress: false },
  { http: true, node: true },
  { split: true },
  { solid: true },
  { plain: true },
  { plain: true, pathExports: false },
  { plain: true, leadingSlash: false },
  { dev: true },
];

test("the text of a module changes only together with its runtime's revision", async () => {
  const p = project({
    "package.json": "{}",
    "common/tsconfig.json": '{ "compilerOptions": { "module": "commonjs" } }',
    "in/a.txt": prose(),
    "in/b.js": "process.env.A",
    "in/c.png": noise(9),
  });
  const targets = forms.flatMap((form, i) =>
    ["out/a.ts", "out/b.cts", "out/c.mjs", "out/d.cjs", "common/e.ts"].map((out) => {
      return { ...form, input: p.at("in"), out: p.at(out.replace("/", `/${i}`)) };
    }),
  );
  for (const target of targets) await generate(target, { workers: 0 });
  const files = Object.entries(p.snapshot()).sort(([a], [b]) => (a < b ? -1 : 1));
  expect(files.length).toBeGreaterThan(targets.length);
  const [, revision] = /@embed-assets runtime (\d+)/.exec(p.read("out/0a.ts"));
  expect(
    hash("sha256", JSON.stringify(files)).slice(0, 16),
    "Raise RUNTIME_REVISION in src/format/header.ts, and add its digest to this test",
  ).toBe(digests[revision]);
});
