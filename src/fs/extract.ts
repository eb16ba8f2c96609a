import nodeFs from "node:fs";
import path from "node:path";
import { tryOrUndefined } from "../../templates/host.ts";
import type { Bytes, FileSystem, Stats } from "../../templates/types.ts";
import { appendName } from "../base/disk-paths.ts";
import { pathError, withPathError } from "../base/errors.ts";
import { sha256 } from "../base/hash.ts";
import { newTemporaryName } from "../base/temporary.ts";
import {
  expectArguments,
  flag,
  isFileSystem,
  type OptionCheck,
  validate,
} from "../base/validate.ts";
import { retryWhileLocked } from "../base/waiting.ts";
import { checkCase, checkDestination, destinationOf, type ExtractTarget } from "./destinations.ts";

export interface ExtractOptions {
  /** Replace files that exist. @default false */
  force?: boolean | undefined;
  /** Where to write. @default node:fs */
  fs?: ExtractTarget | undefined;
}

const optionRules: Record<keyof ExtractOptions, OptionCheck> = {
  force: flag,
  fs: [
    "shaped like node:fs",
    (it) => typeof (it as Partial<ExtractTarget> | null)?.writeFileSync === "function",
  ],
};

function readVerified(source: FileSystem, stats: Stats): Bytes {
  const bytes = withPathError("INPUT", stats.path, () => source.readFile(stats.path));
  if (bytes.length !== stats.size || (stats.sha256 && sha256(bytes) !== stats.sha256)) {
    const problem =
      "does not match its size and SHA-256. Restore the module, or generate it again.";
    throw pathError("MODULE", stats.path, problem);
  }
  return bytes;
}

type Placed = { stats: Stats; to: string };

/** Writes each file under another name, and renames them once all are whole. */
function writeFiles(
  source: FileSystem,
  target: ExtractTarget,
  files: Placed[],
  force: boolean,
): void {
  const staged = files.map((it) => ({
    ...it,
    temporary: appendName(path.dirname(it.to), newTemporaryName()),
  }));
  try {
    for (const { stats, to, temporary } of staged) {
      const options = { flag: "wx", mode: stats.mode & 0o100 ? 0o755 : 0o644 };
      withPathError("OUTPUT", to, () =>
        target.writeFileSync(temporary, readVerified(source, stats), options),
      );
    }
    for (const { stats, to } of staged)
      withPathError("OUTPUT", to, () => checkDestination(target, to, stats, force));
    for (const { to, temporary } of staged) {
      withPathError("OUTPUT", to, () => retryWhileLocked(() => target.renameSync(temporary, to)));
    }
  } catch (error) {
    for (const { temporary } of staged)
      tryOrUndefined(() => target.rmSync(temporary, { force: true }));
    throw error;
  }
}

/**
 * Writes every file of `source` under `dir`, with its time and execute bit, and returns their
 * paths in `source`. Every hash and destination is checked before the first write.
 *
 * @example
 * extract(assets.sub("templates"), "my-app", { force: true });
 */
export function extract(source: FileSystem, dir: string, options: ExtractOptions = {}): string[] {
  expectArguments(
    isFileSystem(source) && typeof dir === "string" && dir !== "",
    "extract(filesystem, dir)",
  );
  validate(options, optionRules);
  const { force = false, fs: target = nodeFs } = options;
  const entries = withPathError("INPUT", "/", () => [...source.walk()])
    .filter((stats) => stats.path !== "/")
    .map((stats) => ({ stats, to: destinationOf(dir, stats.path) }));
  const files = entries.filter(({ stats }) => stats.isFile());
  for (const { stats, to } of entries)
    withPathError("OUTPUT", to, () => checkDestination(target, to, stats, force));
  for (const { stats } of files) readVerified(source, stats);
  withPathError("OUTPUT", dir, () =>
    checkCase(
      target,
      dir,
      entries.map(({ stats }) => stats.path),
    ),
  );

  for (const { to } of [{ to: dir }, ...entries.filter(({ stats }) => !stats.isFile())]) {
    withPathError("OUTPUT", to, () => target.mkdirSync(to, { recursive: true }));
  }
  writeFiles(source, target, files, force);
  // Last, because writing into a directory changes its time.
  for (const { stats, to } of entries.filter((it) => it.stats.mtime.getTime() !== 0)) {
    withPathError("OUTPUT", to, () => target.utimesSync(to, stats.mtime, stats.mtime));
  }
  return files.map(({ stats }) => stats.path);
}
