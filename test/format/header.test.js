import { expect, test } from "vitest";
import { tree } from "../support/letters.js";
import { project } from "../support/project.js";

const OUT = "assets.gen.ts";

test("a newer format is replaced only by force", async () => {
  const p = project(tree("in", "a"));
  await p.ok("in");
  const newer = p.edit(OUT, (text) => text.replace("format 1", "format 99")).read(OUT);
  for (const flags of [[], ["--check"], ["--dry-run"]])
    expect(await p.fails("in", ...flags)).toMatch(/format 99.*Upgrade.*--force/);
  expect(p.read(OUT)).toBe(newer);
  expect((await p.report("in", "--force")).status).toBe("written");
});

test.each([
  ["", "an older release"],
  ["// @embed-assets runtime 99\n", "a newer release"],
])("--check tells %j from an edit", async (line, release) => {
  const p = project(tree("in", "a"));
  await p.ok("in");
  expect((await p.edit(OUT, (text) => `${text}// edit`).run("in", "--check")).stderr).not.toContain(
    "release",
  );
  expect(
    await p.edit(OUT, (text) => text.replace(/.*runtime \d+\n/, line)).run("in", "--check"),
  ).toMatchObject({ status: 1, stderr: expect.stringContaining(release) });
});

test("a module of a newer release is not to be generated again, and a run that does so says it", async () => {
  const p = project(tree("in", "a"));
  await p.ok("in");
  p.edit(OUT, (text) => text.replace(/runtime \d+/, "runtime 99"));
  expect((await p.run("in", "--check")).stderr).toMatch(/Upgrade embed-assets first\.\n$/);
  expect((await p.ok("in", "--error-on-warnings")).stderr).toMatch(/downgrades .* revision 99/);
  expect((await p.write({ "in/new": "" }).ok("in")).stderr).not.toContain("downgrades");
});

const forms = [[], ["--plain"], ["--dev"], ["--dev", "--http"], ["--split"], ["--solid", "--node"]];

test.each(["a.ts", "a.cjs"])(
  "other options for %s are not taken for another release",
  async (out) => {
    const p = project(tree("in", "a")).linkPackage();
    const revisions = new Set();
    for (const old of forms) {
      await p.ok("in", "-o", out, ...old);
      revisions.add(/runtime \d+/.exec(p.read(out))[0]);
      for (const next of forms.filter((it) => it !== old)) {
        const { status, stderr } = await p.run("in", "-o", out, "--check", ...next);
        expect([status, stderr], `${old} to ${next}`).toEqual([
          1,
          expect.not.stringContaining("release"),
        ]);
      }
    }
    expect(revisions.size).toBeGreaterThan(1);
    expect((await p.ok("in", "-o", out, "--plain")).stderr).not.toContain("downgrades");
  },
);

test.each(["a.ts", "a.cjs"])("%s is older if only the code of a feature is", async (out) => {
  const p = project(tree("in", "a")).linkPackage();
  const args = ["in", "-o", out, "--dev"];
  await p.ok(...args);
  const [withoutFeature] = /runtime \d+/.exec(p.read(out));
  await p.ok(...args, "--http");
  p.edit(out, (text) => text.replace(/runtime \d+/, withoutFeature));
  expect((await p.run(...args, "--http", "--check")).stderr).toContain("an older release");
});
