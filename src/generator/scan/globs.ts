// Parses glob inputs, with fast-glob. Our own walk then matches them.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type FastGlob from "fast-glob";
import {
  alternativesOf,
  hasGlobSyntax,
  MAX_ALTERNATIVES,
  normalizePattern,
  tooManyAlternatives,
} from "../../select/patterns.ts";

const braceRange = /\{(-?\d+|[^{}])\.\.(-?\d+|[^{}])(?:\.\.(-?\d+))?\}/g;
/** The opening of `(a|b)`, which fast-glob reads as the extglob `@(a|b)`. */
const bareGroup = /(?<![\\?*+@!])\((?=[^()/]*\|[^()/]*\))/g;

function isGlob(text: string): boolean {
  return hasGlobSyntax(text) || text.search(bareGroup) >= 0;
}

/**
 * Splits `src/v?/*.js` into the directory `src` and the glob `v?/*.js`. A segment that exists on
 * disk belongs to the directory, whatever characters it has. `from` is where a relative input starts.
 */
export function splitInput(input: string, from?: string): { dir: string; glob?: string } {
  const exists = (it: string) => existsSync(from ? path.resolve(from, it) : it);
  const segments = input.replace(path.sep === "\\" ? /\\/g : /\\(?=[\w.*])/g, "/").split("/");
  const upTo = (end: number) => segments.slice(0, end).join("/");
  const isLongPathPrefix = (i: number) => path.sep === "\\" && upTo(i + 1) === "//?";
  const cut = segments.findIndex(
    (it, i) => isGlob(it) && !isLongPathPrefix(i) && !exists(upTo(i + 1)),
  );
  if (cut < 0) return { dir: upTo(segments.length) };
  const glob = normalizePattern(segments.slice(cut).join("/"));
  // A root keeps its slash: `/`, `C:/` or `//?/C:/`.
  const dir = cut === 0 ? "." : upTo(cut).replace(/^(|(\/\/[?.]\/)?[a-z]:)$/i, "$1/");
  return { dir, glob };
}

/** How many patterns the ranges expand to: 6 for `{1..3}{a..b}`. */
function countRangeAlternatives(pattern: string): number {
  const value = (end = "") => (/\d/.test(end) ? Number(end) : end.charCodeAt(0));
  return [...pattern.matchAll(braceRange)].reduce(
    (count, [, from, to, step]) =>
      count * (Math.floor(Math.abs((value(to) - value(from)) / (Number(step) || 1))) + 1),
    1,
  );
}

/** The patterns that fast-glob reads `glob` as, with no braces left in them. */
export function expandGlob(glob: string): string[] {
  // fast-glob limits the length of one range, but not the product of several.
  const alternatives = alternativesOf(glob);
  const count = alternatives.reduce((sum, it) => sum + countRangeAlternatives(it), 0);
  if (count > MAX_ALTERNATIVES) throw tooManyAlternatives(glob);
  const { generateTasks }: typeof FastGlob = createRequire(import.meta.url)("fast-glob");
  // The `./` stops fast-glob from reading a leading `!` as a negation. A bare group is returned
  // both as an extglob and as it was typed, since a name may hold those very characters.
  return generateTasks(alternatives.map((it) => `./${it}`))
    .flatMap(({ positive }) => positive)
    .flatMap((it) => [...new Set([it, it.replace(bareGroup, "@(")])].map((text) => text.slice(2)));
}
