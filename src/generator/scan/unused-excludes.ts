// Warns about an exclude that matches nothing, if a small repair would make it match a file.

import path from "node:path";
import { tryOrUndefined } from "../../../templates/host.ts";
import { quote } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import { alternativesOf, PatternSet } from "../../select/patterns.ts";

/** Each undoes one common mistake, and gives the patterns that may have been meant. */
const repairs: ((pattern: string) => string | string[])[] = [
  // Quotes that a Windows shell left in, and stray spaces.
  (it) => it.trim().replace(/^(['"`])(.*)\1$/s, "$2"),
  (it) => it.replace(/\s*([{,}])\s*/g, "$1"),
  // Several patterns in one argument: `*.map,*.txt`.
  (it) => (it.includes("{") ? [] : it.split(/[\s,;|]+/)),
  // The wrong kind of group: `*.{map}` or `*.(map|txt)`.
  (it) =>
    it.replace(/[{(]([^{}(),]*)[})]/g, (_, inner) => (inner.includes("|") ? `@(${inner})` : inner)),
  // A regular expression: `/\.map$/`.
  (it) =>
    `*${it
      .replace(/^\/(.*)\/i?$/s, "$1")
      .replace(/^\^|\$$|\\(?=[./])/g, "")
      .replace(/\.[*+]/g, "*")}`.replace(/^\*(\*|(?!\.))/, "$1"),
  // In order: a bare extension, a Windows path, a final slash, `**.css`, and a deeper path.
  (it) => (/^\w+$/.test(it) ? `*.${it}` : []),
  (it) => it.replaceAll("\\", "/"),
  (it) => it.replace(/\/$/, ""),
  (it) => it.replace(/\*\*(?=[^/*])/, "**/*"),
  (it) => (/^[^/.].*\/./s.test(it) ? `**/${it}` : []),
];

/** Reads a pattern as a path on disk, and gives it relative to each of `dirs` that holds it. */
function insideInputs(pattern: string, dirs: string[]): string[] {
  return dirs
    .map((dir) => path.relative(dir, pattern).replaceAll(path.sep, "/"))
    .flatMap((inner) => (inner === "" || inner.startsWith("..") ? [] : `/${inner}`));
}

/** Where an embedded file was found, to try repaired patterns against. */
export interface EmbeddedPath {
  /** The path inside its input. */
  names: string[];
  /** The directories that its input is put under. */
  at: string[];
  origin: string;
}

/** `dirs` are the inputs' directories. */
export function warnAboutUnusedExcludes(
  unused: string[],
  dirs: string[],
  files: EmbeddedPath[],
): string[] {
  if (unused.length === 0) return [];
  const originalOf = new Map<string, string>();
  for (const pattern of unused) {
    for (const repaired of [
      ...insideInputs(pattern, dirs),
      ...repairs.flatMap((it) => it(pattern)),
    ]) {
      const isUsable =
        repaired !== "" && repaired !== pattern && tryOrUndefined(() => alternativesOf(repaired));
      if (isUsable) originalOf.set(repaired, pattern);
    }
  }
  const repaired = new PatternSet([...originalOf.keys()]);
  const asTyped = new PatternSet(unused);
  const byLowerCase = new Map(unused.map((it) => [it.toLowerCase(), it]));
  const anyCase = new PatternSet([...byLowerCase.keys()]);

  const warnings = new Map<string | undefined, string>();
  for (const { names, at, origin } of files) {
    const warn = (pattern: string | undefined, hint: string) => {
      if (warnings.has(pattern)) return;
      warnings.set(
        pattern,
        `${option("exclude")} ${quote(pattern ?? "")} matches nothing, and ${quote(origin)} is embedded. ${hint}`,
      );
    };
    for (const it of repaired.matching(names, false))
      warn(originalOf.get(it), `Did you mean ${quote(it)}?`);
    for (const it of anyCase.matching(
      names.map((name) => name.toLowerCase()),
      false,
    ))
      warn(byLowerCase.get(it), "Case matters.");
    for (const it of at.length > 0 ? asTyped.matching([...at, ...names], false) : []) {
      warn(it, "Patterns match the path inside an input, before it is put under a directory.");
    }
  }
  return [...warnings.values()];
}
