import type { FileSystem, Stats } from "../types.ts";
import { builtin } from "./builtins.ts";
import { failLikeNode } from "./errors.ts";

/**
 * Cuts `C:\a\b` into `C:` and `/a/b`. A path that exists as it is written is left alone, since an
 * embedded name may hold a backslash.
 */
export function splitDrive(
  fs: FileSystem,
  path: string,
): [drive: string | undefined, path: string] {
  const [found, drive = ""] = /^(?:[\\/]{2}[?.])?[\\/]?([a-z]:)(?=[\\/]|$)/i.exec(path) ?? [""];
  if ((!found && !path.includes("\\")) || fs.exists(path)) return [undefined, path];
  return [drive, path.slice(found.length).replace(/\\/g, "/") || "/"];
}

/** Whether `throwIfNoEntry: false` covers a path below a file. Versions differ, so this tries it. */
export function nodeIgnoresEnotdir(syscall: "stat" | "lstat"): boolean {
  const { execPath, versions } = builtin("process");
  // Deno would prompt for permission.
  if ("deno" in versions) return false;
  try {
    builtin("fs")[`${syscall}Sync` as const](`${execPath}/x`, { throwIfNoEntry: false });
    return true;
  } catch {
    return false;
  }
}

/** `fs.stat`, but as strict as a real disk: `a.txt/` and `a.txt/..` are `ENOTDIR`. */
export function lookUpLikeNode(fs: FileSystem, given: string, syscall: string): Stats {
  const [, path] = splitDrive(fs, given);
  let code = "ENOENT";
  try {
    const slashesBeforeDotsOrEnd = Array.from(path.matchAll(/\/(?=\.\.?(\/|$)|$)/g));
    if (slashesBeforeDotsOrEnd.some(({ index }) => fs.stat(path.slice(0, index)).isFile()))
      code = "ENOTDIR";
    else if (path !== "") return fs.stat(path);
  } catch (error) {
    code = Object(error).code;
    if (code !== "ENOENT" && code !== "ENOTDIR") throw error;
  }
  return failLikeNode(code, syscall, given);
}
