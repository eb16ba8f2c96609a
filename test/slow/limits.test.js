import fs from "node:fs";
import { generate } from "embed-assets";
import { fromFiles } from "embed-assets/fs";
import { expect, test } from "vitest";
import { project } from "../support/project.js";

function sparse(p, name, size) {
  p.write({ [name]: "" });
  fs.truncateSync(p.at(name), size);
}

test("more than 200,000 entries", async () => {
  const p = project({ "in/": "" });
  for (let i = 0; i < 450; i++) p.write({ [`real/${i}`]: "", [`in/${i}`]: { link: "../real" } });
  expect(await p.fails("in")).toContain("200,000 entries");
});

test("a module over 50 MB warns, and one over 500 MB is refused", async () => {
  const p = project();
  sparse(p, "in/a", 190e6);
  expect((await p.ok("in", "--no-compress", "--dry-run")).stderr).toMatch(
    /warning: .*50 MB.*--split/,
  );
  sparse(p, "in/b", 191e6);
  expect(await p.fails("in", "--no-compress", "--dry-run")).toMatch(/500 MB.*--split/);
  expect(await p.fails("in", "--no-compress", "-o", "-")).toMatch(/500 MB.*Embed less/);
  // With equal sizes, only the contents show that these are not duplicates.
  fs.truncateSync(p.write({ "in/b": "b" }).at("in/b"), 190e6);
  expect(await p.fails("in", "--no-compress", "--dry-run")).toMatch(/500 MB.*--split/);
  expect(await p.fails("in", "--no-compress", "-o", "-")).toMatch(/500 MB.*Embed less/);
});

test("a duplicate in a later batch is sealed and shared as in one batch", async () => {
  const input = fromFiles({ a: "twin", b: Buffer.alloc(7e7), c: "twin", d: "lone" });
  const p = project();
  for (const workers of [0, 4])
    await generate(
      { input, compressor: "zlib", level: 1, out: p.at(`${workers}.ts`) },
      { workers },
    );
  expect(p.read("0.ts")).toBe(p.read("4.ts"));
  expect(p.read("0.ts").match(/^ +data\(\) \{/gm)).toHaveLength(3);
});

const args = ["in", "-o", "out/a.mjs", "--split"];
const FOLDER = "out/a.mjs.parts";

test("a full bucket overflows into a second part", async () => {
  // These two names share a bucket.
  const p = project({ "in/2": Buffer.alloc(2e7, 1), "in/20": Buffer.alloc(2e7, 2) });
  expect((await p.report(...args, "--no-compress")).warnings).toEqual([]);
  expect(p.list(FOLDER).join()).toMatch(/^(..)-1\.mjs,\1\.mjs$/);
  const script =
    'const { assets } = await import("./out/a.mjs"); console.log(assets.glob("*").map((it) => assets.readFile(it)[0]).join())';
  expect(p.must(process.execPath, ["--input-type=module", "-e", script])).toBe("1,2\n");
});
