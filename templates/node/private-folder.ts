import { fail } from "../errors.ts";
import { builtin } from "./builtins.ts";

/**
 * Throws unless only this user and root can change what `path` holds. In a folder `above` the
 * cache, the owner's group may write too, and anyone where the sticky bit guards each entry.
 */
export function checkNotShared(path: string, place: "above" | "cache"): void {
  const user = builtin("process").geteuid?.();
  // Windows has no such bits, and keeps each user's folders private.
  if (typeof user !== "number") return;
  const stats = builtin("fs").lstatSync(path);
  const refuse = (problem: string) =>
    fail("EACCES", "toDirectory", path, `${problem}, so choose another cacheDir`);
  if (stats.uid !== user && (stats.uid !== 0 || place === "cache")) refuse("another user owns it");
  const writers = place === "above" || stats.gid === user ? 0o002 : 0o022;
  const isGuarded = place === "above" && (stats.isSymbolicLink() || stats.mode & 0o1000);
  if (stats.mode & writers && !isGuarded) refuse("other users can write to it");
}

/** Makes the absolute path `dir` from the top down, checks each step, and returns where it leads. */
export function makePrivateFolder(dir: string): string {
  const disk = builtin("fs");
  const parent = builtin("path").dirname(dir);
  if (parent === dir) return dir;
  const path = builtin("path").join(makePrivateFolder(parent), builtin("path").basename(dir));
  try {
    disk.mkdirSync(path, 0o700);
  } catch (error) {
    if (!disk.lstatSync(path, { throwIfNoEntry: false })) throw error;
  }
  checkNotShared(path, "above");
  return disk.lstatSync(path).isSymbolicLink() ? makePrivateFolder(disk.realpathSync(path)) : path;
}

export function userCacheFolder(): string {
  const { env, platform } = builtin("process");
  const { isAbsolute, join } = builtin("path");
  const chosen = env[platform === "win32" ? "LOCALAPPDATA" : "XDG_CACHE_HOME"];
  if (chosen && isAbsolute(chosen)) return join(chosen, "embed-assets");
  const home = builtin("os").homedir();
  if (!isAbsolute(home)) fail("ENOENT", "toDirectory", home, "there is no home folder");
  return join(home, platform === "darwin" ? "Library/Caches" : ".cache", "embed-assets");
}

export function temporaryCacheFolder(): string {
  const name = `embed-assets-${builtin("process").geteuid?.() ?? "cache"}`;
  return builtin("path").join(builtin("os").tmpdir(), name);
}
