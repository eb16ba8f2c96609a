import fs from "node:fs";
import { generate } from "embed-assets";
import { fromDirectory, fromFiles, overlay } from "embed-assets/fs";
import { describe, expect, test } from "vitest";
import { project } from "../../support/project.js";

test.each([
  ["a pipe", (p) => p.must("mkfifo", ["in/b"]), "no longer a regular file"],
  [
    "larger than the limit",
    (p) => fs.truncateSync(p.write({ "in/b": "" }).at("in/b"), 1.5e9),
    "256 MiB",
  ],
])("a file that becomes %s after the scan is named", async (_, replace, problem) => {
  const p = project({ "in/a": "a", "in/b": "b" });
  function transform({ path }) {
    if (path !== "/a") return;
    p.remove("in/b");
    replace(p);
  }
  await expect(generate({ input: p.at("in"), dryRun: true, transform })).rejects.toMatchObject({
    path: p.at("in/b"),
    message: expect.stringContaining(problem),
  });
});

test.each([{}, { plain: true }])(
  "a file that changes on every read is embedded as one of them %j",
  async (form) => {
    const versions = ["a", "b", "c", "d"].map((it) => it.repeat(40_000));
    let reads = 0;
    const input = {
      ...fromFiles({ log: versions[0] }),
      readFile: () => Buffer.from(versions[reads++]),
    };
    const p = project();
    const { files } = await generate({ input, out: p.at("a.mjs"), ...form });
    await p.ok("extract", "a.mjs", "back");
    // One read is hashed, the second differs, and the third is held.
    expect([reads, p.read("back/log") === versions[2]]).toEqual([3, true]);
    expect(files[0].sha256).toBe(fromFiles({ log: versions[2] }).stat("log").sha256);
  },
);

describe("an input that is not built yet", () => {
  test.each(["dist", "dist/**/*.js"])(
    "%s gives an empty module under --allow-empty, and a handler starts",
    async (input) => {
      const p = project();
      const { warnings } = await p.report(
        input,
        "--allow-empty",
        "-i",
        "*.js",
        "--http",
        "-o",
        "a.mjs",
      );
      expect(warnings).toEqual([expect.stringContaining(`"${input}" does not exist`)]);
      const { assets, createHandler } = await p.load("a.mjs");
      expect(
        createHandler(assets, { fallback: "/index.html" })(new Request("http://localhost/")).status,
      ).toBe(404);
    },
  );

  test("a dev module and fromDirectory are empty until it appears", async () => {
    const p = project().linkPackage();
    const dev = await p.embed("theme", "--dev", "--allow-empty");
    const site = overlay(
      fromDirectory(p.at("theme"), { allowEmpty: true }),
      fromFiles({ a: "built in" }),
    );
    expect([dev.readdir("/"), site.readFile("a", "utf8")]).toEqual([[], "built in"]);
    p.write({ "theme/a": "themed" });
    expect([dev.readdir("/"), site.readFile("a", "utf8")]).toEqual([["a"], "themed"]);
  });
});
