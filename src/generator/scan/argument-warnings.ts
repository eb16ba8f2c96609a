// Warns about inputs and patterns that are valid, but probably do not do what was meant.

import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { quote, withPathError } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import type { Locator } from "../../select/locator.ts";
import type { OpenedInput } from "./inputs.ts";
import { type EmbeddedPath, warnAboutUnusedExcludes } from "./unused-excludes.ts";

/** Whether the inputs look like a shell's expansion of `dir/*`, which flattens directories. */
function looksLikeShellGlob(locators: Locator[]): boolean {
  const parents = new Set(locators.map(({ dir, file }) => (file ? dir : path.dirname(dir))));
  const [parent] = parents;
  if (!parent || parents.size > 1 || locators.length < 2) return false;
  if (locators.every(({ file }) => file)) return false;
  if (locators.some(({ file }) => file)) return true;
  const siblings = () => readdirSync(parent).filter((name) => !name.startsWith("."));
  return parent !== "." && withPathError("INPUT", parent, siblings).length === locators.length;
}

/** Whether a pattern repeats its input's path, as tab completion gives: `public -x public/a.js`. */
function startsWithInput(pattern: string, { dir }: Locator): boolean {
  const plain = (text: string) => path.posix.normalize(`${text.replaceAll("\\", "/")}/`);
  return (
    plain(dir) !== "./" &&
    plain(pattern).startsWith(plain(dir)) &&
    plain(pattern) !== plain(dir) &&
    !existsSync(path.join(dir, dir))
  );
}

/** Finds the input `b.map` that results when a shell turns `-x *.map` into `-x a.map b.map`. */
function strayInput(pattern: string, locators: Locator[]): string | undefined {
  const { dir, ext } = path.parse(pattern);
  const stray = locators.find((it) => ext && it.file?.endsWith(ext) && it.dir === (dir || "."));
  return stray && existsSync(pattern) ? path.join(stray.dir, stray.file ?? "") : undefined;
}

function problemOfExclude(pattern: string, locators: Locator[]): string | undefined {
  const stray = strayInput(pattern, locators);
  if (stray) {
    return `is followed by the input ${quote(stray)}. If the shell expanded a *, put the pattern in quotes.`;
  }
  return locators.some((it) => !it.file && startsWithInput(pattern, it))
    ? "starts with an input's own path, but patterns match paths inside the input."
    : undefined;
}

/** `{,a}/b` matches only `a/b`, although a shell would also give the `b` beside `a`. */
export function warnAboutEmptyDirectoryChoices(patterns: string[]): string[] {
  const hasEmptyChoice = (pattern: string) =>
    [...pattern.matchAll(/(?<=^!?|\/)\{([^{}]+)\}(?=\/)/g)].some(([, choices = ""]) =>
      choices.split(",").includes(""),
    );
  return patterns
    .filter((it) => hasEmptyChoice(it) && !existsSync(it))
    .map(
      (it) =>
        `${quote(it)} has an empty alternative in place of a directory, which matches nothing. Remove it, or write "." for no directory, as in "{.,a}/b".`,
    );
}

/** `unused` are the excludes that matched nothing. */
export function warnAboutArguments(
  sources: OpenedInput[],
  exclude: string[],
  unused: Set<string>,
  embedded: EmbeddedPath[],
): string[] {
  const locators = sources.flatMap(({ locator: { dir, ...rest } }) =>
    dir ? { dir, ...rest } : [],
  );
  const warnings: string[] = [];
  const unexplained: string[] = [];
  for (const pattern of exclude) {
    const problem = problemOfExclude(pattern, locators);
    if (problem) warnings.push(`${option("exclude")} ${quote(pattern)} ${problem}`);
    else if (unused.has(pattern)) unexplained.push(pattern);
  }
  warnings.push(
    ...warnAboutUnusedExcludes(unexplained, [...new Set(locators.map(({ dir }) => dir))], embedded),
  );
  if (
    !sources.some((it) => it.isMount) &&
    looksLikeShellGlob(locators.filter(({ glob }) => !glob))
  ) {
    warnings.push(
      `the contents of each directory input land at the root, without its name. If the shell expanded a *, pass the parent directory instead. If this is intended, give an input as ${option("mount", undefined, "--mount /=<input>")}.`,
    );
  }
  return warnings;
}
