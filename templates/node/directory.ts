import { tryOrUndefined } from "../host.ts";
import type { FileSystem } from "../types.ts";
import { expectFileSystem } from "./builtins.ts";
import { type CopyEntry, ensureCopy, sha256Of } from "./copy.ts";
import { makeCacheFolder, temporaryCacheFolder, userCacheFolder } from "./private-folder.ts";
import type { DirectoryOptions } from "./types.ts";

function listCopyEntries(fs: FileSystem): CopyEntry[] {
  const entries: CopyEntry[] = [];
  const directories = ["/"];
  for (const dir of directories) {
    for (const stats of fs.readdir(dir, { withFileTypes: true })) {
      const { path, mode } = stats;
      const sha256 = stats.isFile() ? (stats.sha256 ?? sha256Of(fs.readFile(path))) : undefined;
      entries.push({ path, sha256, executable: Boolean(mode & 0o100) });
      if (!sha256) directories.push(path);
    }
  }
  return entries;
}

/** The name of the copy: a hash of its paths, contents and execute bits. */
function contentKey(entries: CopyEntry[]): string {
  const lines = entries.map(
    ({ path, sha256, executable }) =>
      `${path}\0${sha256 ? sha256 + (executable ? 0o100 : 0) : ""}\0`,
  );
  return sha256Of(lines.join("")).slice(0, 32);
}

/** One error for the failures in both default folders, with the `code` and `path` of the second. */
function noUsableFolder(inUserCache: Error, inTemporary: Error): Error {
  // The same message about the same path concerns an embedded file, and no folder would help.
  if ("path" in inTemporary && inUserCache.message === inTemporary.message) return inTemporary;
  const message = `embed-assets: toDirectory can use neither of its folders.
  ${tryOrUndefined(userCacheFolder) ?? "The user's cache"}: ${inUserCache.message}
  ${tryOrUndefined(temporaryCacheFolder) ?? "The temporary folder"}: ${inTemporary.message}
Fix one of them, or pass a cacheDir that only this user can write to.`;
  return Object.assign(new Error(message), inTemporary);
}

/**
 * The path of a real copy of `fs`, for what takes only a path. The copy is named by its contents
 * and shared between processes, so treat it as read-only. Each call checks every file of it.
 *
 * @example
 * app.set("views", toDirectory(assets.sub("views")));
 */
export function toDirectory(fs: FileSystem, options: DirectoryOptions = {}): string {
  expectFileSystem(fs, "toDirectory");
  const { cacheDir, ...unknown } = options;
  if (Object.keys(unknown).length > 0 || typeof (cacheDir ?? "") !== "string" || cacheDir === "") {
    throw new TypeError('embed-assets: the options of toDirectory are { cacheDir: "a/folder" }');
  }
  const entries = listCopyEntries(fs);
  const key = contentKey(entries);
  const copyTo = (folder: string) => ensureCopy(fs, entries, makeCacheFolder(folder), key);
  if (cacheDir) return copyTo(cacheDir);
  try {
    return copyTo(userCacheFolder());
  } catch (first) {
    try {
      return copyTo(temporaryCacheFolder());
    } catch (second) {
      throw noUsableFolder(first as Error, second as Error);
    }
  }
}
