// A solid module as a committed file: small diffs, clean merges and kept blocks.
import { generate } from "embed-assets";
import { fromFiles } from "embed-assets/fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectBytes, filesOf, project } from "../support/project.js";
import { blocksOf, pathsIn, smallFiles } from "../support/small-files.js";

const base = smallFiles(300);

async function write(p, files, out) {
  const report = await generate({
    input: fromFiles(files),
    solid: true,
    compressor: "zlib",
    out: p.at(out),
  });
  return { report, blocks: blocksOf(p.read(out)) };
}

/** Edits, adds or removes one file. Large contents and the last files of blocks move boundaries. */
function changes(blocks) {
  const path = fc.oneof(
    fc.constantFrom(...Object.keys(base)),
    fc.constantFrom(...blocks.map((it) => pathsIn(it).at(-1))),
  );
  const content = fc.constantFrom(undefined, "", "edited", "x".repeat(31_000));
  return fc.tuple(path, fc.constantFrom("", "", ".new"), content);
}

function changed(files, [path, suffix, content]) {
  const { [path + suffix]: _, ...rest } = files;
  return content === undefined ? rest : { ...rest, [path + suffix]: content };
}

test("one change rewrites at most two blocks, keeps the rest, and equals a first run", async () => {
  const p = project();
  const { blocks } = await write(p, base, "base.mjs");
  const growths = new Set();
  const property = fc.asyncProperty(changes(blocks), async (change) => {
    p.write({ "a.mjs": p.read("base.mjs"), "first.mjs": "" });
    const after = await write(p, changed(base, change), "a.mjs");
    const [gone, fresh] = [
      blocks.filter((it) => !after.blocks.includes(it)),
      after.blocks.filter((it) => !blocks.includes(it)),
    ];
    expect(Math.max(gone.length, fresh.length)).toBeLessThanOrEqual(2);
    const packed = after.report.files.filter((it) => !it.reused).map((it) => it.path);
    expect(fresh.flatMap(pathsIn)).toEqual(expect.arrayContaining(packed));
    await write(p, changed(base, change), "first.mjs");
    expect(p.read("a.mjs") === p.read("first.mjs")).toBe(true);
    growths.add(fresh.length - gone.length);
  });
  const grown = pathsIn(blocks[0])
    .slice(0, 12)
    .map((path) => [[path, "", "x".repeat(31_000)]]);
  const joined = [[pathsIn(blocks[0]).at(-1), "", undefined]];
  await fc.assert(property, { numRuns: 30, examples: [...grown, joined] });
  expect([...growths].sort()).toEqual([-1, 0, 1]);
});

test("a damaged block is packed anew, and the others are kept", async () => {
  const p = project();
  const { blocks } = await write(p, base, "a.mjs");
  p.edit("a.mjs", (text) => text.replace(/(?<=return ".{40})./, (it) => (it === "B" ? "C" : "B")));
  const { report } = await write(p, base, "a.mjs");
  expect(report.files.filter((it) => !it.reused).map((it) => it.path)).toEqual(pathsIn(blocks[0]));
});

test("edits in different blocks merge into a current module, and any others conflict", async () => {
  const p = project();
  const { blocks } = await write(p, base, "base.mjs");
  const outcomes = new Set();
  const property = fc.asyncProperty(changes(blocks), changes(blocks), async (ours, theirs) => {
    fc.pre(ours[0] + ours[1] !== theirs[0] + theirs[1]);
    const touched = [];
    for (const [out, change] of Object.entries({ "ours.mjs": ours, "theirs.mjs": theirs })) {
      const after = await write(p, changed(base, change), out);
      touched.push(blocks.filter((it) => !after.blocks.includes(it)));
    }
    const { status } = p.exec("git", ["merge-file", "ours.mjs", "base.mjs", "theirs.mjs"]);
    outcomes.add(status === 0);
    expect(status === 0).toBe(!touched[0].some((it) => touched[1].includes(it)));
    if (status !== 0) return;
    const both = changed(changed(base, ours), theirs);
    const { assets } = await p.load("ours.mjs");
    expect(filesOf(assets)).toEqual(Object.keys(both).sort());
    for (const [path, content] of Object.entries(both)) expectBytes(assets.readFile(path), content);
    await write(p, both, "both.mjs");
    expect(p.read("ours.mjs") === p.read("both.mjs")).toBe(true);
  });
  await fc.assert(property, { numRuns: 25 });
  expect(outcomes.size).toBe(2);
});
