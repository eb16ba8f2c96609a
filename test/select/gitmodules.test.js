// `.gitmodules` is read as git reads it.
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseGitConfig } from "../../dist/src/select/git-config.js";
import { project } from "../support/project.js";

test.each([
  ['[submodule "a"]\n\tpath = in/sub # note', true],
  ['[Submodule "a"]\r\n\tPath = in/sub\r\n', true],
  ['\ufeff[submodule.a] path = "in/"s\\\nub', true],
  ['[other "a"]\n\tpath = in/sub', false],
  ['[submodule "a"]\n\tpath = in/sub\n\tpath = moved', false],
])("%j names a submodule that is not checked out: %s", async (text, isNamed) => {
  const p = project({ ".gitmodules": text, "in/a": "", "in/sub/": "" });
  expect((await p.report("in")).warnings).toEqual(
    isNamed ? [expect.stringContaining("git submodule")] : [],
  );
});

test("random files give what git config gives", () => {
  const joined = (...pieces) =>
    fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((it) => it.join(""));
  const header = fc.constantFrom(
    ...[
      '[submodule "a"]',
      '[SubModule  "A b"]',
      '[submodule "\\"]\\x"]',
      "[submodule.A]",
      "[submodule]",
      '[core "a"]',
    ],
  );
  // Versions of git differ in what they make of a tab inside a value.
  const value = joined(...'a|b/c|\u00e9| |=|#|;|[x]|\\\\|\\n|\\"|\\\n|""|" #; "|"|\\q'.split("|"));
  const variable = fc
    .tuple(
      fc.constantFrom("path", "Path", "url", "# path", "path-2"),
      fc.constantFrom("=", " = ", "\t=\t"),
      value,
    )
    .map((it) => it.join(""));
  const line = fc.oneof(
    header,
    variable,
    variable,
    fc.tuple(header, variable).map((it) => it.join(" ")),
    fc.constantFrom("", "path", "; [a]"),
  );
  const file = fc.tuple(
    header,
    fc.array(line, { maxLength: 5 }),
    fc.constantFrom("\n", "\r\n", "\n\t"),
  );
  const p = project();
  let valid = 0;
  const property = fc.property(file, ([first, lines, separator]) => {
    const text = [first, ...lines].join(separator);
    const { status, stdout } = p
      .write({ config: text })
      .exec("git", ["config", "-f", "config", "-z", "--list"]);
    if (status === 0) valid++;
    // Git prints what it has read before an error.
    const listed = stdout
      .split("\0")
      .slice(0, -1)
      .map((it) => /^(.*)\n?([\s\S]*)/.exec(it).slice(1));
    expect(parseGitConfig(text)).toEqual(new Map(listed));
  });
  fc.assert(property, { numRuns: 300 });
  expect(valid).toBeGreaterThan(150);
});
