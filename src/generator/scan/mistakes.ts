// Command lines that work, but probably not as they were meant to.
import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { attempt, quote } from "../../base/errors.ts";
import type { Locator } from "../../select/inputs.ts";

/** Whether the inputs look like a shell's expansion of `dir/*`, which flattens directories. */
function looksLikeShellGlob(locators: Locator[]): boolean {
  const parents = new Set(locators.map(({ dir, file }) => (file ? dir : path.dirname(dir))));
  const [parent] = parents;
  if (!parent || parents.size > 1 || locators.length < 2) return false;
  if (locators.every(({ file }) => file)) return false;
  if (locators.some(({ file }) => file)) return true;
  const siblings = () => readdirSync(parent).filter((name) => !name.startsWith("."));
  return parent !== "." && attempt("INPUT", parent, siblings).length === locators.length;
}

/** `-x public/a.js` for the input `public`, as tab completion spells it. */
function startsWithInput(pattern: string, { dir }: Locator): boolean {
  const plain = (text: string) => path.posix.normalize(`${text.replaceAll("\\", "/")}/`);
  return (
    plain(dir) !== "./" &&
    plain(pattern).startsWith(plain(dir)) &&
    plain(pattern) !== plain(dir) &&
    !existsSync(path.join(dir, dir))
  );
}

export function warnAboutSpelling(
  sources: { locator?: Locator; at: string[] }[],
  exclude: string[],
): string[] {
  const locators = sources.flatMap(({ locator }) => locator ?? []);
  const warnings = exclude
    .filter((pattern) => locators.some((it) => !it.file && startsWithInput(pattern, it)))
    .map(
      (it) =>
        `--exclude ${quote(it)} starts with an input's own path, but patterns match paths inside the input.`,
    );
  const shareRoot = new Set(sources.map(({ at }) => at.join("/"))).size === 1;
  if (shareRoot && looksLikeShellGlob(locators.filter(({ glob }) => !glob))) {
    warnings.push(
      "the contents of each directory input land at the root, without its name. If the shell expanded a *, pass the parent directory instead.",
    );
  }
  return warnings;
}
