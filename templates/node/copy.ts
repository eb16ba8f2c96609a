// Keeps a copy on disk whole. Flushing each file would make a first start several times slower, so
// nothing on disk is trusted: every start hashes what it finds, and replaces whatever is wrong.
import { fail } from "../errors.ts";
import { tryOrUndefined } from "../host.ts";
import type { FileSystem } from "../types.ts";
import { builtin } from "./builtins.ts";
import { fileNameProblem, findCaseClash } from "./file-names.ts";
import { checkNotShared } from "./private-folder.ts";

/** A file of the copy or, with no `sha256`, a directory. Lists of them put parents first. */
export interface CopyEntry {
  path: string;
  sha256: string | undefined;
  executable: boolean;
}

export function sha256Of(content: string | Uint8Array): string {
  return builtin("crypto").createHash("sha256").update(content).digest("hex");
}

/** The entries that are missing from `copy`, or that differ there. */
function findDamaged(copy: string, entries: CopyEntry[]): CopyEntry[] {
  const disk = builtin("fs");
  const { createHash } = builtin("crypto");
  const chunk = new Uint8Array(65536);
  function isIntact({ path, sha256 }: CopyEntry): boolean {
    if (!sha256) return disk.lstatSync(copy + path).isDirectory();
    const hash = createHash("sha256");
    const fd = disk.openSync(copy + path, "r");
    try {
      const read = () => disk.readSync(fd, chunk, 0, chunk.length, null);
      for (let count = read(); count > 0; count = read()) hash.update(chunk.subarray(0, count));
    } finally {
      disk.closeSync(fd);
    }
    return hash.digest("hex") === sha256;
  }
  return entries.filter((entry) => !tryOrUndefined(() => isIntact(entry)));
}

/** Fills the empty folder `dir`. The directory of each entry has to be among `entries`. */
function writeEntries(fs: FileSystem, dir: string, entries: CopyEntry[]): void {
  const disk = builtin("fs");
  try {
    for (const { path, sha256, executable } of entries) {
      const problem = fileNameProblem(path, builtin("process").platform);
      if (problem) fail("EINVAL", "toDirectory", path, `this path ${problem}`);
      if (!sha256) {
        disk.mkdirSync(dir + path, 0o755);
        continue;
      }
      const bytes = fs.readFile(path);
      if (sha256 !== sha256Of(bytes)) fail("EIO", "read", path, "does not match its hash");
      disk.writeFileSync(dir + path, bytes, { flag: "wx", mode: executable ? 0o755 : 0o644 });
    }
  } catch (error) {
    const clash = Object(error).code === "EEXIST" && findCaseClash(entries.map((it) => it.path));
    if (!clash) throw error;
    const problem = `"${clash[0]}" and "${clash[1]}" differ only in case, which this folder ignores`;
    fail("EEXIST", "toDirectory", builtin("path").dirname(dir), problem);
  }
}

/** Other processes may be reading `copy`, so each damaged file is swapped for a whole one. */
function replaceDamaged(copy: string, partial: string, damaged: CopyEntry[]): void {
  const disk = builtin("fs");
  let failure: unknown;
  for (const { path, sha256 } of damaged) {
    try {
      const found = disk.lstatSync(copy + path, { throwIfNoEntry: false });
      if (sha256 && found?.isDirectory()) disk.rmSync(copy + path, { recursive: true });
      if (!sha256 && found && !found.isDirectory()) disk.unlinkSync(copy + path);
      if (sha256) disk.renameSync(partial + path, copy + path);
      else disk.mkdirSync(copy + path, { recursive: true, mode: 0o755 });
    } catch (error) {
      // Windows cannot replace a file that is open. The others need not wait for it.
      failure = error;
    }
  }
  if (failure) throw failure;
}

/**
 * Removes the partial copies in `cache` that are an hour old, or that were to become the copy
 * `finishedKey`. A process id cannot tell which are in use, since containers number their own.
 */
function sweepPartials(cache: string, finishedKey?: string): void {
  const disk = builtin("fs");
  for (const name of tryOrUndefined(() => disk.readdirSync(cache)) ?? []) {
    // The second shape is that of release 0.2.
    const [, key] = /^\.partial-([\da-f]{32}|[\da-f]{8}-\d+)-\w+$/.exec(name) ?? [];
    if (!key) continue;
    const partial = `${cache}/${name}`;
    tryOrUndefined(() => {
      const age = Math.abs(Date.now() - disk.lstatSync(partial).mtimeMs);
      if (age < 3600e3 && key !== finishedKey) return;
      // Rename it first, so that its writer cannot move a half-deleted copy into place.
      disk.renameSync(partial, `${partial}_`);
      disk.rmSync(`${partial}_`, { recursive: true });
    });
  }
}

/** The path of the folder `key` in `cache`, once it has been seen to hold all of `entries`. */
export function ensureCopy(
  fs: FileSystem,
  entries: CopyEntry[],
  cache: string,
  key: string,
): string {
  const disk = builtin("fs");
  const copy = builtin("path").join(cache, key);

  /** Writes in a partial copy, then moves the `damaged` entries, or else the whole, into place. */
  function write(damaged: CopyEntry[] | undefined): void {
    sweepPartials(cache);
    const partial = disk.mkdtempSync(builtin("path").join(cache, `.partial-${key}-`));
    try {
      const files = (damaged ?? entries).filter((it) => it.sha256);
      writeEntries(fs, partial, [...entries.filter((it) => !it.sha256), ...files]);
      // Renaming fails if another process was first, or on Windows while a scanner is inside.
      tryOrUndefined(() => damaged ?? disk.renameSync(partial, copy));
      if (!disk.existsSync(partial)) return;
      disk.mkdirSync(copy, { recursive: true, mode: 0o700 });
      checkNotShared(copy, "copy");
      replaceDamaged(copy, partial, findDamaged(copy, damaged ?? entries));
    } finally {
      tryOrUndefined(() => disk.rmSync(partial, { recursive: true, force: true }));
    }
  }

  // A write can lose a race with a cleaner or another process, so only the next check decides.
  let failure: unknown;
  for (let writes = 0; ; writes++) {
    const exists = disk.lstatSync(copy, { throwIfNoEntry: false });
    if (exists) checkNotShared(copy, "copy");
    const damaged = exists && findDamaged(copy, entries);
    if (damaged?.length === 0) break;
    if (writes === 3) throw failure ?? fail("EIO", "toDirectory", copy, "the copy keeps changing");
    try {
      write(damaged);
    } catch (error) {
      failure = error;
    }
  }
  sweepPartials(cache, key);
  return copy;
}
