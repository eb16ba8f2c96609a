// Inputs on which a search for loaded dot files would never end, if its work grew quadratically.
import { expect, test } from "vitest";
import { bin, project } from "../support/project.js";

const loading = '<script src="/.a.js"></script>';

function expectWarning(files) {
  const p = project({ ...files, "in/.a.js": "" });
  const { status, stderr } = p.exec(process.execPath, [bin, "in", "--no-compress"], {
    timeout: 100_000,
  });
  expect([status, stderr]).toEqual([0, expect.stringContaining('loads "in/.a.js"')]);
}

test("a large page beside thousands of dot files, as macOS leaves them, is searched", () => {
  const names = Array.from({ length: 20_000 }, (_, i) => [`in/._${i}`, ""]);
  expectWarning({ ...Object.fromEntries(names), "in/index.html": "a._b ".repeat(2e6) + loading });
});

test.each(['<a name="a"/>', "<b>"])("a page with a million %s tags is searched", (tag) => {
  expectWarning({ "in/index.html": tag.repeat(1e6) + loading });
});
