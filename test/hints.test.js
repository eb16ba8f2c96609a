// Messages that name a cause which the user could not see.
import fs from "node:fs";
import { expect, test } from "vitest";
import { project } from "./support/project.js";

test("a path with a backslash is missing, and the error says why", async () => {
  const assets = await project({ "in/a/b.txt": "", "in/c\\d": "" }).embed("in");
  expect(() => assets.readFile("a\\b.txt")).toThrow(
    expect.objectContaining({ code: "ENOENT", message: expect.stringContaining("forward slash") }),
  );
  expect(() => assets.readFile("a/c.txt")).toThrow("no such file or directory, open");
  expect(assets.exists("c\\d")).toBe(true);
});

test("an executable under --node warns until a mode is chosen", async () => {
  const p = project({ "in/a.txt": "", "in/run.sh": "#!/bin/sh\n" });
  fs.chmodSync(p.at("in/run.sh"), 0o755);
  expect((await p.report("in", "--node")).warnings).toEqual([
    expect.stringMatching(/^"in\/run.sh" is executable.*--mode preserve/),
  ]);
  for (const flags of [[], ["--node", "--mode", "preserve"], ["--node", "--mode", "fixed"]])
    expect((await p.report("in", ...flags)).warnings).toEqual([]);
});
