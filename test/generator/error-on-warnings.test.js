import { EmbedAssetsError, generate } from "embed-assets";
import { expect, test } from "vitest";
import { project } from "../support/project.js";

const pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n";
const faults = { "in/logo.png": pointer, "in/k.pem": "" };
const FLAG = "--error-on-warnings";

test.each([[[]], [["--quiet"]], [["--check"]], [["--dry-run"]], [["--split"]], [["--plain"]]])(
  "each warning is printed, nothing is replaced, and the status is 2 %j",
  async (flags) => {
    const p = project({ "in/a.txt": "a" });
    await p.ok("in", "-o", "gen/a.js", FLAG);
    const before = p.write(faults).snapshot();
    expect((await p.fails("in", "-o", "gen/a.js", FLAG, ...flags)).split("\n")).toEqual([
      'error: "gen/a.js" has 2 warnings, and --error-on-warnings allows none.',
      expect.stringMatching(/^warning: "in\/k.pem" looks like a secret.*--exclude/),
      expect.stringMatching(/^warning: "in\/logo.png" is a Git LFS pointer/),
      "",
    ]);
    expect(p.snapshot()).toEqual(before);
  },
);

test("a module that is current fails --check too", async () => {
  const p = project(faults);
  await p.ok("in");
  await p.ok("in", "--check");
  expect(await p.fails("in", "--check", FLAG)).toContain("2 warnings");
});

test("nothing goes to standard output", async () => {
  expect(await project(faults).run("in", "-o", "-", FLAG)).toMatchObject({ status: 2, stdout: "" });
});

test("it is a key of a config file, and generate rejects", async () => {
  const p = project({
    ...faults,
    "embed-assets.config.json": '{ "input": "in", "errorOnWarnings": true }',
  });
  expect(await p.fails()).toContain("`errorOnWarnings: true` allows none");
  const error = await generate({
    input: p.at("in"),
    out: p.at("a.ts"),
    errorOnWarnings: true,
  }).catch((it) => it);
  expect(error).toBeInstanceOf(EmbedAssetsError);
  expect(error).toMatchObject({
    code: "LIMIT",
    message: expect.stringContaining("Git LFS pointer"),
  });
  expect(p.list()).not.toContain("a.ts");
});
