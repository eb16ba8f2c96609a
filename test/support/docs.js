import fs from "node:fs";
import { repo } from "./project.js";

/** The code blocks of a page, each with its language and the heading above it. */
export function snippets(page) {
  const found = [];
  let heading;
  const pieces = /^#+ (.*)|^```(\w*)\n([\s\S]*?)^```/gm;
  for (const [, title, language, code] of fs
    .readFileSync(`${repo}/${page}`, "utf8")
    .matchAll(pieces)) {
    if (title) heading = title;
    else found.push({ heading, language, code });
  }
  return found;
}

/** The first code block under a heading, or the first in `language`. */
export const snippet = (page, heading, language) =>
  snippets(page).find((it) => it.heading === heading && it.language === (language ?? it.language))
    .code;

/** The file that a snippet names in a comment on its first line. */
export const fileNameOf = (code) => /^(?:\/\/|#|\/\*) (\S*\.\w+)(?: \*\/)?\n/.exec(code)?.[1];

const checks = `
  const { deepStrictEqual, ok, throws } = process.getBuiltinModule("node:assert");
  function checkValue(actual, expected) {
    if (typeof expected === "function") ok(actual instanceof expected);
    else if (/\\.\\.\\.$/.test(expected)) deepStrictEqual(actual.slice(0, expected.length - 3) + "...", expected);
    else deepStrictEqual(actual, expected);
  }
  const checkThrows = (action, kind) => throws(action, ({ code, name }) => [code, name].includes(kind));`;

/**
 * Turns a snippet's comments into assertions. `// => value` gives the value of its line, a class
 * that the value has, or a string's start and "...". `// throws X` gives an error's code or name.
 */
export function withChecks(code) {
  const checked = code
    .replace(/^(.*); \/\/ => (.*)$/gm, "checkValue($1, $2);")
    .replace(/^(.*); \/\/ throws (\w+)$/gm, 'checkThrows(() => $1, "$2");');
  if (checked === code) throw new Error(`This snippet shows no result:\n${code}`);
  return `${checks}\n${checked}`;
}
