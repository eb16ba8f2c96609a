import fs from "node:fs";
import { expect, test } from "vitest";
import { project } from "../support/project.js";

test("an executable under --node warns until a mode is chosen", async () => {
  const p = project({ "in/a.txt": "", "in/run.sh": "#!/bin/sh\n" });
  fs.chmodSync(p.at("in/run.sh"), 0o755);
  expect((await p.report("in", "--node")).warnings).toEqual([
    expect.stringMatching(/^"in\/run.sh" is executable.*--mode preserve/),
  ]);
  for (const flags of [[], ["--node", "--mode", "preserve"], ["--node", "--mode", "fixed"]])
    expect((await p.report("in", ...flags)).warnings).toEqual([]);
});

test.each([
  ['{ "build": { "type": "commonjs" }, "type": "module" }', 0],
  ['{ "build": { "type": "commonjs" } }', 0],
  ['\ufeff{ "build": { "type": "module" }, "type": "commonjs" }', 1],
])(
  "only the package's own type decides whether a .js module can load: %s",
  async (manifest, count) => {
    const { warnings } = await project({ "in/a": "", "package.json": manifest }).report(
      "in",
      "-o",
      "a.js",
    );
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining('type is "commonjs"')));
  },
);
