// The fixtures were written by the release that introduced their format. Never regenerate them.
import fs from "node:fs";
import { checkFileSystem } from "embed-assets/testing";
import { describe, expect, test } from "vitest";
import { project, prose, repo } from "./support/project.js";

const contents = {
  "a.txt": prose("a", 30),
  "bin/run.sh": "#!/bin/sh\n",
  "caf\u00e9/twin.txt": prose("a", 30),
};
const flags = ["--brotli", "--mode", "preserve", "--mtime", "1700000000", "--empty-dirs"];

describe.each(fs.readdirSync(`${repo}/test/fixtures`))("%s", (format) => {
  function fixture() {
    const p = project().linkPackage();
    fs.cpSync(`${repo}/test/fixtures/${format}`, p.dir, { recursive: true });
    return p;
  }

  test.each([
    ["whole.mjs", []],
    ["split.ts", ["--split"]],
  ])("%s is listed, extracted and regenerated whole", (module, more) => {
    const p = fixture();
    const listed = JSON.parse(p.ok("ls", module, "--json").stdout);
    expect(listed.map((it) => it.path.slice(1))).toEqual(Object.keys(contents));
    p.ok("extract", module, "in");
    expect([p.snapshot("in"), p.list("in/empty")]).toEqual([contents, []]);
    expect(fs.statSync(p.at("in/bin/run.sh"))).toMatchObject({ mtimeMs: 17e11 });
    expect(fs.statSync(p.at("in/bin/run.sh")).mode & 0o100).toBe(0o100);
    expect(p.report("in", "-o", module, ...flags, ...more).files.map((it) => it.reused)).toEqual([
      true,
      true,
      true,
    ]);
    expect(JSON.parse(p.ok("ls", module, "--json").stdout)).toEqual(listed);
  });

  test.each(["whole.mjs", "dev.mjs"])("%s still runs", async (module) => {
    const p = fixture();
    p.ok("extract", "whole.mjs", "in");
    const { assets } = await p.load(module);
    expect(assets.get("/a.txt").text()).toBe(contents["a.txt"]);
    checkFileSystem(assets, [...Object.keys(contents), "empty"]);
  });
});
