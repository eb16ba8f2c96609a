// Why picomatch is not given whole patterns. Each case shows what it does, and then what we do.
// When the first half of one fails after an upgrade, the code that works around it can go.
import vm from "node:vm";
import { fromFiles } from "embed-assets/fs";
import { withFaults } from "embed-assets/testing";
import picomatch from "picomatch";
import { expect, test } from "vitest";

const options = { dot: true, posix: true, windows: false };

/** `calls` reads a pattern as `--include` does, and takes names that no disk has to allow. */
function matches(name, pattern) {
  const counted = withFaults(fromFiles({}));
  counted.exists(name);
  return counted.calls("exists", pattern) === 1;
}

test.each([
  ["makes a repeated group with overlapping choices literal", "+(a|aa)", "aaa", true],
  ["negates every name that starts with a choice", "!(a|b|c).css", "app.css", true],
  ["reads ? after a parenthesis as a quantifier", "@(a|b)?", "ax", true],
  ["takes an emoji for two characters", "?.txt", "\u{1f600}.txt", true],
  ["splits an emoji in a class", "[\u{1f600}-\u{1f60e}]", "\u{1f603}", true],
  ["lets no star start at a line break", "*.txt", "\n.txt", true],
  ["reads an escaped letter as a regular expression would", "*\\d", "a1", false],
  ["reads a folder such as (shop) as a group", "(shop)*", "(shop)s", true],
  ["voids a class for one reversed range, unlike git", "[z-a0]", "0", true],
  ["drops the first end of a reversed range, unlike git", "[z-a]", "z", true],
  ["leaves the backslash out of punctuation", "a[[:punct:]]", "a\\", true],
  ["leaves the later controls out of their class", "a[[:cntrl:]]", "a\x85", true],
])("picomatch %s", (_, pattern, name, expected) => {
  expect(picomatch.isMatch(name, pattern, options)).toBe(!expected);
  expect(matches(name, pattern)).toBe(expected);
});

test("picomatch backtracks between stars", () => {
  const [pattern, name] = [`${"*a".repeat(20)}*b`, "a".repeat(60)];
  // It would need years, so the limit is no race.
  const run = () => picomatch.isMatch(name, pattern, options);
  expect(() => vm.runInNewContext("run()", { run }, { timeout: 100 })).toThrow("timed out");
  expect([matches(name, pattern), matches(`${name}b`, pattern)]).toEqual([false, true]);
});

test("picomatch reads every named class, and characters that its syntax would claim", () => {
  const chars = [...'aF0_ \t~"|{^$+!\u00e9'];
  const classes = Object.keys(picomatch.constants.POSIX_REGEX_SOURCE).map((it) => `x[[:${it}:]]`);
  expect(classes).toHaveLength(14);
  for (const pattern of classes) {
    expect(chars.filter((it) => matches(`x${it}`, pattern))).toEqual(
      chars.filter((it) => picomatch.isMatch(`x${it}`, pattern, options)),
    );
  }
  for (const char of chars) {
    expect(chars.filter((it) => matches(`${it}x`, `${char}?`))).toEqual([char]);
  }
});
