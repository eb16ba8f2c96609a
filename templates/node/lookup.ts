import type { FileSystem, Stats } from "../types.ts";
import { builtin } from "./builtins.ts";
import { failLikeNode } from "./errors.ts";

/** Cuts a Windows path into its drive and a path with slashes. A name that exists stays whole. */
export function splitDrive(
  fs: FileSystem,
  path: string,
): [drive: string | undefined, path: string] {
  const [found, drive = ""] = /^(?:[\\/]{2}[?.])?[\\/]?([a-z]:)(?=[\\/]|$)/i.exec(path) ?? [""];
  if ((!found && !path.includes("\\")) || fs.exists(path)) return [undefined, path];
  return [drive, path.slice(found.length).replace(/\\/g, "/") || "/"];
}

/** Whether `throwIfNoEntry: false` covers a path below a file. Versions of Node differ, so it asks. */
export function forgivesNotDirectory(syscall: "stat" | "lstat"): boolean {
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

/** Finds a path as the system does, for which all that precedes a `/` has to be a directory. */
export function lookUpLikeNode(fs: FileSystem, given: string, syscall: string): Stats {
  const [, path] = splitDrive(fs, given);
  let code = "ENOENT";
  try {
    const steps = [...path.matchAll(/\/(?=\.\.?(\/|$)|$)/g)];
    if (steps.some(({ index }) => fs.stat(path.slice(0, index)).isFile())) code = "ENOTDIR";
    else if (path !== "") return fs.stat(path);
  } catch (error) {
    code = Object(error).code;
    if (code !== "ENOENT" && code !== "ENOTDIR") throw error;
  }
  return failLikeNode(code, syscall, given);
}
