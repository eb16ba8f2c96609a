import { expect, test } from "vitest";
import { noise, project } from "../support/project.js";

test("a module that is mostly runtime says so, and offers --plain where that would work", async () => {
  const p = project({ "in/a.txt": "hello" });
  const summary = async (...flags) => (await p.ok("in", ...flags)).stderr;
  expect(await summary()).toMatch(/5 B in, .* out\. The rest is .*runtime.*--plain.*\n$/);
  expect(await summary("--http")).toMatch(/runtime, which does not grow\.\n$/);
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
