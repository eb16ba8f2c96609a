// Looking inside a module.
import { fromFiles, search } from "embed-assets/fs";
import { beforeAll, expect, test } from "vitest";
import { bin, noise, project } from "../support/project.js";

const OUT = "assets.gen.ts";
let p;
beforeAll(async () => {
  p = project({
    "in/a/small.bin": noise(1000),
    "in/z/large.bin": noise(6000),
    "in/z/twin.bin": noise(1000),
    [`in/${"\u9577".repeat(60)}.bin`]: noise(2962, 1),
    "in/notes.txt": "\ufeffone\r\n\ta TODO \u001b\ntwo\nTODO a.b, TODO",
  });
  await p.ok("in", "--no-compress");
});

test("--tree shows folders largest first, counts a duplicate once, and fits the terminal", () => {
  const tree = (COLUMNS, ...more) =>
    p.must(process.execPath, [bin, "ls", OUT, ...more, "--tree"], { env: { COLUMNS } });
  expect(tree(50).split("\n")).toEqual([
    " 10.0 kB 100.0% ██████████ /",
    "  6.0 kB  60.0% ██████       z/",
    "  6.0 kB  60.0% ██████         large.bin",
    "     0 B   0.0%                twin.bin = /a/smal…",
    `  3.0 kB  29.6% ███          ${"\u9577".repeat(10)}…`,
    "  1.0 kB  10.0% █            a/",
    "  1.0 kB  10.0% █              small.bin",
    "    36 B   0.4%              notes.txt",
    "",
  ]);
  expect(tree(50, "z")).toMatch(/^ {2}7\.0 kB 100\.0%/);
});

test("--tree sums up what is small in a large module", async () => {
  const many = project(
    Object.fromEntries(Array.from({ length: 300 }, (_, i) => [`in/${i}`, noise(100, i)])),
  );
  await many.ok("in");
  expect((await many.ok("ls", OUT, "--tree")).stdout).toMatch(
    /29\.5 kB +98\.3% █+ +\(295 more\)\n$/,
  );
  expect(await many.fails("in", "--max-size", "1")).toContain("--tree");
});

test("--grep prints the path, the line number and the line", async () => {
  expect((await p.ok("ls", OUT, "--grep", "TODO")).stdout).toBe(
    "/notes.txt:2:\ta TODO \\x1b\n/notes.txt:4:TODO a.b, TODO\n",
  );
  expect(JSON.parse((await p.ok("ls", OUT, "--grep", "one", "--json")).stdout)).toEqual([
    { path: "/notes.txt", lineNumber: 1, line: "one" },
  ]);
  expect((await p.ok("ls", OUT, "*.bin", "--grep", "a")).stdout).toBe("");
});

test("search takes text literally, and any regular expression", () => {
  const fs = fromFiles({ "a.txt": "a.b\naxb\naxb\n", "b.png": "a.b", c: "a.b\0" });
  const lines = (query) => search(fs, query).map((it) => `${it.path}:${it.lineNumber}`);
  expect([lines("a.b"), lines(/^a.b$/g)]).toEqual([
    ["/a.txt:1"],
    ["/a.txt:1", "/a.txt:2", "/a.txt:3"],
  ]);
  expect(() => search(fs)).toThrow("search(filesystem, textOrRegExp)");
});

test("--html replaces its own page and no other file, and views do not mix", async () => {
  for (const _ of [1, 2]) await p.ok("ls", OUT, "--html", "report/map.html");
  expect(await p.fails("ls", OUT, "--html", OUT)).toContain("not a treemap");
  expect(await p.fails("ls", OUT, "--tree", "--grep", "a")).toContain(
    "--tree cannot go with --grep",
  );
  expect(await p.fails("ls", OUT, "--tree", "--json")).toContain("--json");
});

test("ls refuses a module that has lost a shared payload", async () => {
  const cut = project({
    [OUT]: p.read(OUT).replace(/^ {2}"\/a\/small.bin": \{\n.*\n.*\n.*\n/m, ""),
  });
  expect(await cut.fails("ls", OUT)).toContain('missing the payload of "/z/twin.bin"');
});
