import nodeFs from "node:fs";
import path from "node:path";
import type { Bytes, FileSystem, Stats } from "../../templates/types.ts";
import { sha256 } from "../base/content.ts";
import { appendName } from "../base/disk-paths.ts";
import { attempt, pathError, unlessMissing } from "../base/errors.ts";
import { newTemporaryName } from "../base/temporary.ts";
import { expectArguments, flag, isFileSystem, type Rule, validate } from "../base/validate.ts";

/** The part of `node:fs` that `extract` uses. */
export interface ExtractTarget {
  lstatSync(path: string): { isDirectory(): boolean; isSymbolicLink(): boolean } | undefined;
  mkdirSync(path: string, options: { recursive: true }): unknown;
  writeFileSync(path: string, data: Uint8Array, options: { flag: string; mode: number }): unknown;
  renameSync(from: string, to: string): unknown;
  rmSync(path: string, options: { force: true }): unknown;
  utimesSync(path: string, atime: Date, mtime: Date): unknown;
}

export interface ExtractOptions {
  /** Replace files that exist. @default false */
  force?: boolean | undefined;
  /** Where to write. @default node:fs */
  fs?: ExtractTarget | undefined;
}

const optionRules: Record<keyof ExtractOptions, Rule> = {
  force: flag,
  fs: ["shaped like node:fs", (it) => typeof Object(it).writeFileSync === "function"],
};

/** Where an entry goes. Throws on a name that the platform would read as something else. */
export function destinationOf(
  dir: string,
  entry: string,
  platform: { sep: string } = path,
): string {
  const names = entry.split("/").slice(1);
  const onWindows = /[\\:*?"<>|]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;
  const isUnsafe = (name: string) =>
    /^\.{0,2}$|\0/.test(name) || (platform.sep === "\\" && onWindows.test(name));
  if (!entry.startsWith("/") || names.some(isUnsafe)) {
    throw pathError("OUTPUT", entry, "is not a safe file name here, so nothing was extracted.");
  }
  return appendName(dir, names.join(platform.sep), platform.sep);
}

function readVerified(source: FileSystem, stats: Stats): Bytes {
  const bytes = attempt("INPUT", stats.path, () => source.readFile(stats.path));
  if (bytes.length !== stats.size || (stats.sha256 && sha256(bytes) !== stats.sha256)) {
    const problem =
      "does not match its size and SHA-256. Restore the module, or generate it again.";
    throw pathError("MODULE", stats.path, problem);
  }
  return bytes;
}

function checkDestination(target: ExtractTarget, to: string, stats: Stats, force: boolean): void {
  const existing = unlessMissing(() => target.lstatSync(to));
  const refuse = (problem: string) => pathError("OUTPUT", to, `${problem} Nothing was extracted.`);
  if (!existing) return;
  if (existing.isSymbolicLink()) {
    throw refuse("is a link, which is never written through. Remove it.");
  }
  if (existing.isDirectory() !== stats.isDirectory()) {
    throw refuse(`is in the way of a ${stats.isFile() ? "file" : "directory"}. Remove it.`);
  }
  if (stats.isFile() && !force) throw refuse("exists. Pass --force to overwrite it.");
}

function writeFile(target: ExtractTarget, to: string, bytes: Bytes, stats: Stats, force: boolean) {
  const options = { flag: "wx", mode: stats.mode & 0o100 ? 0o755 : 0o644 };
  if (!force) return void target.writeFileSync(to, bytes, options);
  // Replacing by rename loses nothing on failure, and leaves a file's other hard links alone.
  const temporary = appendName(path.dirname(to), newTemporaryName());
  try {
    target.writeFileSync(temporary, bytes, options);
    target.renameSync(temporary, to);
  } finally {
    target.rmSync(temporary, { force: true });
  }
}

/**
 * Writes every file of `source` under `dir`, with its time and execute bit, and returns their
 * paths in `source`. Every hash and destination is checked before the first write.
 */
export function extract(source: FileSystem, dir: string, options: ExtractOptions = {}): string[] {
  expectArguments(
    isFileSystem(source) && typeof dir === "string" && dir !== "",
    "extract(filesystem, dir)",
  );
  validate(options, optionRules);
  const { force = false, fs: target = nodeFs } = options;
  const entries = attempt("INPUT", "/", () => [...source.walk()])
    .filter((stats) => stats.path !== "/")
    .map((stats) => ({ stats, to: destinationOf(dir, stats.path) }));
  for (const { stats, to } of entries) {
    attempt("OUTPUT", to, () => checkDestination(target, to, stats, force));
    if (stats.isFile()) readVerified(source, stats);
  }

  attempt("OUTPUT", dir, () => target.mkdirSync(dir, { recursive: true }));
  for (const { stats, to } of entries) {
    attempt("OUTPUT", to, () => {
      if (stats.isFile()) writeFile(target, to, readVerified(source, stats), stats, force);
      else target.mkdirSync(to, { recursive: true });
    });
  }
  // Last, because writing into a directory changes its time.
  for (const { stats, to } of entries.filter((it) => it.stats.mtime.getTime() !== 0)) {
    attempt("OUTPUT", to, () => target.utimesSync(to, stats.mtime, stats.mtime));
  }
  return entries.filter(({ stats }) => stats.isFile()).map(({ stats }) => stats.path);
}
