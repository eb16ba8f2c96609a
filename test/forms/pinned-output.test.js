// Users commit their modules. If a digest here changes, upgrading would rewrite all of them.
import { createHash } from "node:crypto";
import { generate } from "embed-assets";
import { fromFiles } from "embed-assets/fs";
import { expect, test } from "vitest";
import { project } from "../support/project.js";
import { seededTree } from "../support/seeded-tree.js";

const input = fromFiles(seededTree());

/** The statements that hold the files. The header and the runtime code may change in a release. */
const fileStatements = /^const (?:(?:entries|blocks) = [\s\S]*?^[}\]];|_\w+ = [\s\S]*?[`)];)$/gm;

test.each([
  ["default", { out: "a.mjs" }, "4fdfc03a78c4a32d"],
  ["libdeflate", { out: "a.mjs", compressor: "libdeflate" }, "8edaed834a5af45e"],
  ["solid", { out: "a.mjs", solid: true }, "e3ba5f670748693e"],
  ["split", { out: "a.mjs", split: true }, "217ae2759f7c2193"],
  ["split CommonJS", { out: "a.cjs", split: true }, "857cc46db1418b27"],
  ["plain", { out: "a.mjs", plain: true }, "b50ebd57579f201a"],
])("a %s module stores a fixed tree as it always has", async (_, options, digest) => {
  const p = project();
  await generate({ ...options, input, out: p.at(options.out) }, { workers: 2 });
  const stored = Object.entries(p.snapshot())
    .filter(([name]) => !name.includes(".d."))
    .map(([name, text]) => [name, ...text.match(fileStatements)].join("\n"))
    .sort()
    .join("\n");
  expect(stored.length).toBeGreaterThan(5e6);
  expect(createHash("sha256").update(stored).digest("hex").slice(0, 16)).toBe(digest);
});

test("a sidecar stores a fixed tree as it always has", async () => {
  const p = project();
  await generate({ input, out: p.at("a.mjs"), sidecar: true }, { workers: 2 });
  const stored = [p.snapshot()["a.mjs.bin"], ...p.read("a.mjs").match(fileStatements)].join("\n");
  expect(stored.length).toBeGreaterThan(4e6);
  expect(createHash("sha256").update(stored).digest("hex").slice(0, 16)).toBe("2119c374996d859b");
});
