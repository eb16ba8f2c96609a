// Checks that every entry can be extracted, before any is.

import path from "node:path";
import { fileNameProblem, findCaseClash } from "../../templates/node/file-names.ts";
import type { Stats } from "../../templates/types.ts";
import { appendName } from "../base/disk-paths.ts";
import { pathError, quote, unlessMissing } from "../base/errors.ts";
import { option } from "../base/option-names.ts";
import { newTemporaryName } from "../base/temporary.ts";

/** The part of `node:fs` that `extract` uses. */
export interface ExtractTarget {
  lstatSync(path: string): { isDirectory(): boolean; isSymbolicLink(): boolean } | undefined;
  mkdirSync(path: string, options: { recursive: true }): unknown;
  writeFileSync(path: string, data: Uint8Array, options: { flag: string; mode: number }): unknown;
  renameSync(from: string, to: string): unknown;
  rmSync(path: string, options: { force: true }): unknown;
  utimesSync(path: string, atime: Date, mtime: Date): unknown;
}

/** Where an entry goes. Throws on a name that the platform would refuse, or read as something else. */
export function destinationOf(dir: string, entry: string): string {
  const problem = fileNameProblem(entry, process.platform);
  if (problem) throw pathError("OUTPUT", entry, `${problem}, so nothing was extracted.`);
  return appendName(dir, entry.slice(1).replaceAll("/", path.sep));
}

export function checkDestination(
  target: ExtractTarget,
  to: string,
  stats: Stats,
  force: boolean,
): void {
  const existing = unlessMissing(() => target.lstatSync(to));
  const refuse = (problem: string) => pathError("OUTPUT", to, `${problem} Nothing was extracted.`);
  if (!existing) return;
  if (existing.isSymbolicLink())
    throw refuse("is a link, which is never written through. Remove it.");
  if (existing.isDirectory() !== stats.isDirectory()) {
    throw refuse(`is in the way of a ${stats.isFile() ? "file" : "directory"}. Remove it.`);
  }
  if (stats.isFile() && !force)
    throw refuse(`exists. Pass ${option("force", true)} to overwrite it.`);
}

/** Whether `dir` ignores case. Only a trial can tell, so this writes an empty file and removes it. */
function foldsCase(target: ExtractTarget, dir: string): boolean {
  const exists = (file: string) => Boolean(unlessMissing(() => target.lstatSync(file)));
  if (!exists(dir) && path.dirname(dir) !== dir) return foldsCase(target, path.dirname(dir));
  const name = newTemporaryName();
  try {
    target.writeFileSync(appendName(dir, name), new Uint8Array(), { flag: "wx", mode: 0o600 });
    return exists(appendName(dir, name.toUpperCase()));
  } finally {
    target.rmSync(appendName(dir, name), { force: true });
  }
}

/** Throws when two of `paths` differ only in case, and `dir` cannot tell them apart. */
export function checkCase(target: ExtractTarget, dir: string, paths: string[]): void {
  const clash = findCaseClash(paths);
  if (!clash || !foldsCase(target, dir)) return;
  const problem = `and ${quote(clash[1])} differ only in case, which ${quote(dir)} ignores. Nothing was extracted.`;
  throw pathError("OUTPUT", clash[0], problem);
}
