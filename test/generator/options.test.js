import { expect, test } from "vitest";
import { noise, project, prose } from "../support/project.js";

const site = () => project({ "in/a.txt": prose(), "in/b.bin": noise(2000), "in/.env": "" });

test.each([
  [["--level", "0"], "--level"],
  [["--level", "12"], "--compressor libdeflate"],
  [["--level", "13", "--compressor", "libdeflate"], "--level"],
  [["--level", "six"], "--level"],
  [["--symlinks", "maybe"], '"follow" or "skip" or "error"'],
  [["--mtime", "2023-02-30"], "--mtime"],
  [["--mtime", "yesterday"], "--mtime"],
  [["--mode", "755"], "--mode"],
  [["--compressor", "zstd"], "--compressor"],
  [["--max-size", "big"], "--max-size"],
  [["--name", "my-assets"], "--name"],
  [["--name", "class"], "--name"],
  [["--name", "fingerprint"], "--name"],
  [["--mount", "docs"], "--mount"],
  [["--prefix", "../up"], "--prefix"],
  [["-x", ""], "--exclude"],
  [["-o", "a.txt"], "--out"],
  [["-o", "a.d.ts"], "--out"],
  [["-o", "in/a.txt/a.ts"], "in/a.txt/a.ts"],
  [["-o", "-", "--json"], "--json"],
  [["-o", "-", "--split"], "--split"],
  [["--check", "--watch"], "--watch"],
  [["--exlude", "x"], "--exclude"],
])("%j", async (flags, named) => {
  const p = site();
  expect(await p.fails("in", ...flags)).toContain(named);
  expect(p.list()).toEqual(["in"]);
});

test("no input", async () => {
  expect(await project().fails()).toContain("embed-assets ./public");
});
