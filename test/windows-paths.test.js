import { posix, win32 } from "node:path";
import { expect, test } from "vitest";
import { destinationOf } from "../dist/src/fs/destinations.js";
import { splitGlob } from "../dist/src/generator/scan/globs.js";
import { normalizePattern } from "../dist/src/select/patterns.js";

test("patterns use / on Windows, and keep their escapes elsewhere", () => {
  expect(normalizePattern("css\\**\\*.css", win32)).toBe("css/**/*.css");
  expect(normalizePattern("css\\app\\*.css", posix)).toBe("css/app\\*.css");
});

test.each([
  ["public\\**\\*.js", { dir: "public", glob: "**/*.js" }],
  ["C:\\site\\(shop)\\*.js", { dir: "C:/site/(shop)", glob: "*.js" }],
  ["C:\\*.js", { dir: "C:/", glob: "*.js" }],
  ["\\\\host\\share\\*.js", { dir: "//host/share", glob: "*.js" }],
  ["\\\\?\\C:\\site\\*.js", { dir: "//?/C:/site", glob: "*.js" }],
  ["\\\\?\\C:\\*.js", { dir: "//?/C:/", glob: "*.js" }],
  ["*.js", { dir: ".", glob: "*.js" }],
])("the glob input %s", (input, expected) => {
  expect(splitGlob(input, () => false, win32)).toEqual(expected);
});

test("extract refuses names that Windows would read as something else", () => {
  expect(destinationOf("C:\\out", "/a/b.txt", win32)).toBe("C:\\out\\a\\b.txt");
  for (const name of [
    "/..\\up",
    "/C:x",
    "/a:stream",
    "/nul.txt",
    "/dot.",
    "/COM\u00b9",
    "/nul .txt",
    "/conin$",
    "/a\tb",
    "/.. ",
  ]) {
    expect(() => destinationOf("C:\\out", name, win32)).toThrow("not a safe file name");
    expect(destinationOf("/out", name, posix)).toBe(`/out${name}`);
  }
});
