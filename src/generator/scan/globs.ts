// Parses glob inputs, with fast-glob. Our own walk then matches them.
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
/** `(a|b)`, with no sign before it. */
const bareGroup = /(?<![\\?*+@!])\((?=[^()/]*\|[^()/]*\))/g;

function isGlob(text: string): boolean {
  return hasGlobSyntax(text) || text.search(bareGroup) >= 0;
}

/** Cuts a glob after its fixed leading part. A segment that `exists` counts as fixed. */
export function splitGlob(
  input: string,
  exists: (path: string) => boolean,
  platform: { sep: string } = path,
): { dir: string; glob?: string } {
  const segments = (platform.sep === "\\" ? input.replaceAll("\\", "/") : input).split("/");
  const upTo = (end: number) => segments.slice(0, end).join("/");
  const isLongPathPrefix = (i: number) => platform.sep === "\\" && upTo(i + 1) === "//?";
  const cut = segments.findIndex(
    (it, i) => isGlob(it) && !isLongPathPrefix(i) && !exists(upTo(i + 1)),
  );
  if (cut < 0) return { dir: upTo(segments.length) };
  const glob = normalizePattern(segments.slice(cut).join("/"), platform);
  const dir = cut === 0 ? "." : upTo(cut).replace(/^(|(\/\/[?.]\/)?[a-z]:)$/i, "$1/");
  return { dir, glob };
}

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
  // fast-glob has no cap of its own on the whole.
  const alternatives = alternativesOf(glob);
  const count = alternatives.reduce((sum, it) => sum + countRangeAlternatives(it), 0);
  if (count > MAX_ALTERNATIVES) throw tooManyAlternatives(glob);
  const { generateTasks }: typeof FastGlob = createRequire(import.meta.url)("fast-glob");
  // With a folder before it, no pattern is taken for a negation.
  return generateTasks(alternatives.map((it) => `./${it}`))
    .flatMap(({ positive }) => positive)
    .flatMap((it) => [...new Set([it, it.replace(bareGroup, "@(")])].map((text) => text.slice(2)));
}
