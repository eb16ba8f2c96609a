import { expect, test } from "vitest";
import { noise, project } from "../support/project.js";

test("a module that is mostly runtime says so, and offers --plain where that would work", async () => {
  const p = project({ "in/a.txt": "hello" });
  const summary = async (...flags) => (await p.ok("in", ...flags)).stderr;
  expect(await summary()).toMatch(/5 B in, .* out\. About .*runtime code.*--plain.*\n$/);
  const runtime = p.read("assets.gen.ts").split("// Your files end here.")[1].length;
  for (const again of [await summary(), await summary("--check")]) {
    const [, kilobytes] = /About (\d+) kB of that is runtime code, which does not grow\.\n$/.exec(
      again,
    );
    expect(Math.abs(kilobytes * 1000 - runtime)).toBeLessThan(1500);
  }
  expect(await summary("--http", "-o", "http.ts")).toMatch(
    /runtime code, which does not grow\.\n$/,
  );
  expect(await summary("--plain")).not.toContain("runtime");
  p.write({ "in/large": noise(1e5) });
  expect(await summary()).not.toContain("runtime");
});

test("what an include leaves out is listed only with --verbose", async () => {
  const p = project({ "in/a.html": "", "in/b.md": "", "in/notes/c.md": "", "in/hollow/": "" });
  const skipped = async (...flags) =>
    (await p.ok("./in", "-i", "*.html", ...flags)).stderr.match(/^Skipped.*/gm);
  expect(await skipped()).toEqual([expect.stringMatching(/^Skipped 1 empty.*hollow$/)]);
  expect(await skipped("-v")).toEqual([
    expect.stringContaining("Skipped 2 paths that no pattern matches"),
    expect.stringContaining("Skipped 2 empty"),
  ]);
});

test("a dot file is reported only if --dot would embed it", async () => {
  const p = project({ "in/a.html": "", "in/.env.example": "", "in/Thumbs.db": "" });
  expect((await p.ok("in", "-i", "*.html")).stderr).not.toContain("Skipped");
  expect((await p.ok("in")).stderr).toContain(
    "Skipped 1 dot file (--dot includes it): in/.env.example",
  );
});

test.each([
  [".env", [], "dot file"],
  ["Thumbs.db", [], "system file"],
  ["a.map", ["-x", "*.map"], "excluded path"],
])("a folder that holds only %s is not called empty", async (name, flags, noun) => {
  const p = project({ "in/a": "", [`in/b/c/${name}`]: "", "in/hollow/": "" });
  expect((await p.ok("in", ...flags)).stderr.match(/^Skipped.*/gm)).toEqual([
    expect.stringContaining(`1 ${noun}`),
    "Skipped 1 empty directory (--empty-dirs includes it): in/hollow",
  ]);
});
