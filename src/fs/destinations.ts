// Checks that every entry can be extracted, before any is.
import path from "node:path";
import type { Stats } from "../../templates/types.ts";
import { appendName } from "../base/disk-paths.ts";
import { pathError, quote, unlessMissing } from "../base/errors.ts";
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

const windowsSyntax = /[\\:*?"<>|]|[^ -\uffff]|[. ]$/;
const windowsDevice = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i;
const LONGEST_NAME = 255;

/** Where an entry goes. Throws on a name that the platform would refuse, or read as something else. */
export function destinationOf(
  dir: string,
  entry: string,
  platform: { sep: string } = path,
): string {
  const names = entry.split("/").slice(1);
  const isWindows = platform.sep === "\\";
  const isUnsafe = (name: string) =>
    /^\.{0,2}$|\0/.test(name) ||
    (isWindows && (windowsSyntax.test(name) || windowsDevice.test(name)));
  if (!entry.startsWith("/") || names.some(isUnsafe)) {
    throw pathError("OUTPUT", entry, "is not a safe file name here, so nothing was extracted.");
  }
  const countsBytes = !isWindows && process.platform !== "darwin";
  if (names.some((name) => (countsBytes ? Buffer.byteLength(name) : name.length) > LONGEST_NAME)) {
    throw pathError(
      "OUTPUT",
      entry,
      "has too long a name for a file here, so nothing was extracted.",
    );
  }
  return appendName(dir, names.join(platform.sep), platform.sep);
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
  if (stats.isFile() && !force) throw refuse("exists. Pass --force to overwrite it.");
}

/** Only a trial can tell, so this writes an empty file where `dir` is or will be, and removes it. */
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
  const seen = new Map<string, string>();
  for (const entry of paths) {
    const folded = entry.toUpperCase().toLowerCase();
    const twin = seen.get(folded);
    seen.set(folded, entry);
    if (twin === undefined) continue;
    if (!foldsCase(target, dir)) return;
    const problem = `and ${quote(entry)} differ only in case, which ${quote(dir)} ignores. Nothing was extracted.`;
    throw pathError("OUTPUT", twin, problem);
  }
}
