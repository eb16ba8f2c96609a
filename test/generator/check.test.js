import { expect, test } from "vitest";
import { noise, project, prose } from "../support/project.js";

const site = () =>
  project({ "in/a.txt": prose("a"), "in/b.txt": prose("b"), "in/c.bin": noise(99) });

async function stale(p, ...args) {
  const before = p.snapshot();
  const { status, stderr } = await p.run(...args, "--check");
  expect([status, p.snapshot()]).toEqual([1, before]);
  return stderr;
}

test("passes whatever line endings git gave the module", async () => {
  const p = site().write({ "in/large": noise(3e5) });
  await p.ok("in", "-o", "a.mjs");
  for (const file of ["a.mjs", "a.d.mts"]) p.edit(file, (text) => text.replaceAll("\n", "\r\n"));
  expect((await p.report("in", "-o", "a.mjs", "--check")).status).toBe("current");
  expect(p.read("a.mjs")).toContain("\r\n");
});

test("names each asset, and a command that fixes it", async () => {
  const p = site();
  await p.ok("in");
  p.write({ "in/a.txt": "edited", "in/new.txt": "", "in/d.bin": noise(99) }).remove("in/c.bin");
  const message = await stale(p, "in", "-x", "it's *.map");
  expect(message).toMatch(
    /added +\/d\.bin\n +added +\/new\.txt\n +changed \/a\.txt\n +removed \/c\.bin/,
  );
  expect(message).toContain("run: npx embed-assets in -x 'it'\\''s *.map'\n");
  expect(JSON.parse((await p.run("in", "--check", "--json")).stdout).differences.changed).toEqual([
    "/a.txt",
  ]);
});

test("points to .gitattributes when only an asset's line endings differ", async () => {
  const p = site();
  await p.ok("in");
  p.edit("in/a.txt", (text) => text.replaceAll("\n", "\r\n"));
  expect(await stale(p, "in")).toMatch(/\/a\.txt \(line endings only\)\n.*\.gitattributes/);
});

test("explains other causes", async () => {
  const p = site();
  expect(await stale(p, "in")).toContain("does not exist");
  await p.ok("in", "--dev");
  expect(await stale(p, "in")).toContain("--dev module");
  await p.ok("in");
  expect(await stale(p, "in", "--level", "9")).toContain("options differ");
  expect(await stale(p, "in", "--http")).toContain("runtime code");
  await p.ok("in", "-o", "a.mjs");
  p.remove("a.d.mts");
  expect(await stale(p, "in", "-o", "a.mjs")).toContain("a.d.mts");
});

test.each([[[]], [["--eol", "preserve"]]])(
  "the command for line endings passes in both clones %j",
  async (flags) => {
    const p = project({ "in/a.txt": "a\n" });
    await p.ok("in");
    const message = await stale(p.write({ "in/a.txt": "a\r\n" }), ...flags, "in");
    expect(message).not.toContain("-text");
    const args = /run: npx embed-assets (.*)/.exec(message)[1].split(" ");
    expect(args).toEqual(["in", "--eol", "lf"]);
    await p.ok(...args);
    for (const text of ["a\n", "a\r\n"]) await p.write({ "in/a.txt": text }).ok(...args, "--check");
  },
);

test.each(["run.bat", "a.pdf"])("--eol lf is not advised for %s", async (name) => {
  const p = project({ [`in/${name}`]: "a\n" });
  await p.ok("in");
  const message = await stale(p.write({ [`in/${name}`]: "a\r\n" }), "in");
  expect(message).toMatch(
    /\.gitattributes, give them "text=auto eol=lf".*\n.*run: npx embed-assets in\n/,
  );
});

test("a file that is not there may never have been committed, unlike one that is excluded", async () => {
  const p = site();
  await p.ok("in");
  expect(await stale(p, "in", "-x", "a.txt")).toMatch(/removed \/a\.txt\nTo fix/);
  p.remove("in/a.txt");
  expect(await stale(p, "in")).toMatch(/removed \/a\.txt\n.*never have been committed/);
});
