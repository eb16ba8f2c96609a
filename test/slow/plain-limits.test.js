// Plain modules near the limits.
import fs from "node:fs";
import { generate } from "embed-assets";
import { fromFiles } from "embed-assets/fs";
import { expect, test } from "vitest";
import { bin, expectBytes, project } from "../support/project.js";

test("text that is full of escapes is written and read in a heap of a few times its size", () => {
  const content = Buffer.alloc(4e7, "1,2\r\n");
  const p = project({ "in/a.csv": content });
  const run = (...args) => p.must(process.execPath, ["--max-old-space-size=150", bin, ...args]);
  run("in", "--plain", "-o", "a.mjs");
  run("extract", "a.mjs", "back");
  expectBytes(fs.readFileSync(p.at("back/a.csv")), content);
});

test("150,000 files load, where no export keeps them off the stack", async () => {
  const input = fromFiles(Object.fromEntries(Array.from({ length: 150_000 }, (_, i) => [i, ""])));
  const p = project();
  for (const out of ["a.cjs", "a.mjs"]) {
    await generate({ input, plain: true, pathExports: false, out: p.at(out) });
    const script = `import("./${out}").then((it) => console.log(Object.keys(it.assets).length))`;
    expect(p.must(process.execPath, ["-e", script])).toBe("150000\n");
  }
  expect((await p.ok("ls", "a.cjs", "149999")).stdout).toContain("/149999");
});

test("a module that is too large gets advice that --plain can follow", async () => {
  const p = project({ "in/a.bin": "", "in/b.bin": "" });
  for (const name of p.list("in")) fs.truncateSync(p.at(`in/${name}`), 2e8);
  expect(await p.fails("in", "--plain", "--dry-run")).toMatch(
    /500 MB.*--split in place of --plain/,
  );
  const { warnings } = await p.report("in/a.bin", "--plain", "--dry-run");
  expect(warnings).toEqual([expect.stringMatching(/50 MB.*--split in place of --plain/)]);
});
