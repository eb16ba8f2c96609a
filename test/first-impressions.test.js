// What a new user sees: the summary of a run, and the module in a review.
import { expect, test } from "vitest";
import { noise, project } from "./support/project.js";

test.each([[[]], [["--split"]], [["--solid"]]])(
  "two comments set the files apart %j",
  async (flags) => {
    const p = project({ "in/a.txt": "a" });
    await p.ok("in", ...flags);
    const [head, files, runtime, ...more] = p.read("assets.gen.ts").split(/^\/\/ Your files.*/m);
    expect([head, files, runtime].map((it) => it.includes("/a.txt"))).toEqual([false, true, false]);
    expect([files.includes("function "), runtime.includes("function "), more]).toEqual([
      false,
      true,
      [],
    ]);
    expect(p.read("assets.gen.ts")).toMatch(/^\/\/ Your files\..*checksums/m);
  },
);
