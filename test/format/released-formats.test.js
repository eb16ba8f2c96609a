// The fixtures were written by the release that introduced their format. Never regenerate them.
import fs from "node:fs";
import { checkFileSystem } from "embed-assets/testing";
import { describe, expect, test } from "vitest";
import { project, prose, repo } from "../support/project.js";

const contents = {
  "a.txt": prose("a", 30),
  "bin/run.sh": "#!/bin/sh\n",
  "caf\u00e9/twin.txt": prose("a", 30),
};
const flags = ["--brotli", "--mode", "preserve", "--mtime", "1700000000", "--empty-dirs"];

function fixture(format) {
  const p = project().linkPackage();
  fs.cpSync(`${repo}/test/fixtures/format-${format}`, p.dir, { recursive: true });
  return p;
}

describe("filesystems", () => {
  test.each([
    [1, "whole.mjs", []],
    [1, "split.ts", ["--split"]],
    [2, "split.cjs", ["--split"]],
    [6, "sidecar.mjs", ["--sidecar"]],
  ])("format %i: %s is listed, extracted and regenerated whole", async (format, module, more) => {
    const p = fixture(format);
    const listed = JSON.parse((await p.ok("ls", module, "--json")).stdout);
    expect(listed.map((it) => it.path.slice(1))).toEqual(Object.keys(contents));
    await p.ok("extract", module, "in");
    expect([p.snapshot("in"), p.list("in/empty")]).toEqual([contents, []]);
    expect(fs.statSync(p.at("in/bin/run.sh"))).toMatchObject({ mtimeMs: 17e11 });
    expect(fs.statSync(p.at("in/bin/run.sh")).mode & 0o100).toBe(0o100);
    expect(
      (await p.report("in", "-o", module, ...flags, ...more)).files.map((it) => it.reused),
    ).toEqual([true, true, true]);
    expect(JSON.parse((await p.ok("ls", module, "--json")).stdout)).toEqual(listed);
  });

  test.each([
    [1, "whole.mjs", "whole.mjs"],
    [1, "dev.mjs", "whole.mjs"],
    [2, "split.cjs", "split.cjs"],
    [6, "sidecar.mjs", "sidecar.mjs"],
  ])("format %i: %s still runs", async (format, module, source) => {
    const p = fixture(format);
    await p.ok("extract", source, "in");
    const { assets } = await p.load(module);
    expect(assets.get("/a.txt").text()).toBe(contents["a.txt"]);
    checkFileSystem(assets, [...Object.keys(contents), "empty"]);
  });
});

test.each(["plain.mjs", "plain.cjs", "plain.ts"])(
  "format 2: %s runs, and is extracted and regenerated whole",
  async (module) => {
    const files = {
      "/a.txt": "\ufeffcaf\u00e9 `$\u007bx}` \\ \r\nend \n",
      "/b.bin": Uint8Array.of(0, 1, 255),
    };
    const p = fixture(2);
    if (module !== "plain.ts") expect((await p.load(module)).assets).toEqual(files);
    const listed = (await p.ok("ls", module, "--json")).stdout;
    await p.ok("extract", module, "in");
    expect(await p.embed("in", "--plain")).toEqual(files);
    await p.ok("in", "--plain", "-o", module);
    expect((await p.ok("ls", module, "--json")).stdout).toBe(listed);
  },
);

test("format 3: plain.mjs runs, and is extracted and regenerated whole", async () => {
  const files = {
    "/a.js": 'import a from "a";\r\nif (process.env.CI) a(__dirname, typeof window);\n',
    "/b.bin": Uint8Array.of(0, 1, 255),
    "/\u4ef3\u4e31.txt": "one",
    "/\u5093\u4f97.txt": "two",
  };
  const p = fixture(3);
  expect((await p.load("plain.mjs")).assets).toEqual(files);
  await p.ok("extract", "plain.mjs", "in");
  await p.ok("in", "--plain", "-o", "plain.mjs");
  expect((await p.load("plain.mjs")).assets).toEqual(files);
});

test("format 4: solid.mjs runs, and is listed, extracted and regenerated whole", async () => {
  const p = fixture(4);
  const all = { ...contents, "large.txt": "large\n".repeat(6000) };
  checkFileSystem((await p.load("solid.mjs")).assets, [...Object.keys(all), "empty"]);
  const listed = (await p.ok("ls", "solid.mjs", "--json")).stdout;
  await p.ok("extract", "solid.mjs", "in");
  expect([p.snapshot("in"), p.list("in/empty")]).toEqual([all, []]);
  expect(fs.statSync(p.at("in/bin/run.sh"))).toMatchObject({ mtimeMs: 17e11, mode: 0o100755 });
  const { files } = await p.report("in", "-o", "solid.mjs", "--solid", ...flags);
  expect(files.map((it) => it.reused)).toEqual([true, true, true, true]);
  expect((await p.ok("ls", "solid.mjs", "--json")).stdout).toBe(listed);
});

test("format 5: plain.mjs runs, and is listed, extracted and regenerated whole", async () => {
  const files = [
    ["001.sql", "SELECT 1;\n"],
    ["__proto__", "if (process.env.CI) run();\n"],
    ["default", "text"],
    ["sub/b.bin", Uint8Array.of(0, 1, 255)],
  ];
  const p = fixture(5);
  expect(Object.entries((await p.load("plain.mjs")).assets)).toEqual(files);
  const listed = (await p.ok("ls", "plain.mjs", "--json")).stdout;
  await p.ok("extract", "plain.mjs", "in");
  await p.ok("in", "--plain", "--no-leading-slash", "-o", "plain.mjs");
  expect(p.read("plain.mjs")).toContain("format 5");
  expect(Object.entries((await p.load("plain.mjs")).assets)).toEqual(files);
  expect((await p.ok("ls", "plain.mjs", "--json")).stdout).toBe(listed);
});

test("only what format 1 cannot hold has format 2", async () => {
  const p = project({ "in/a": "" });
  const formatOf = async (out, ...more) => {
    await p.ok("in", "-o", out, ...more);
    return Number(/format (\d)/.exec(p.read(out))[1]);
  };
  expect([
    await formatOf("a.cjs", "--node"),
    await formatOf("a.mjs", "--split"),
    await formatOf("b.cjs", "--split"),
    await formatOf("a.ts", "--plain"),
  ]).toEqual([1, 1, 2, 2]);
});
