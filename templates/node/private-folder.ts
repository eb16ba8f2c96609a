import { fail } from "../errors.ts";
import { tryOrUndefined } from "../host.ts";
import { builtin } from "./builtins.ts";

/** Where a folder lies: on the way to the cache, the cache itself, or a copy in it. */
type CachePlace = "above" | "cache" | "copy";

/** In a user namespace root may show under another id. It is then the owner of `/` or `/proc`. */
function standsForRoot(uid: number): boolean {
  return ["/", "/proc"].some(
    (dir) => tryOrUndefined(() => builtin("fs").lstatSync(dir).uid) === uid,
  );
}

/**
 * Throws unless only this user and root can change what `path` holds. A copy has to be the user's
 * alone. Elsewhere the owner's group may write too, and anyone where the sticky bit guards entries.
 */
export function checkNotShared(path: string, place: CachePlace): void {
  const user = builtin("process").geteuid?.();
  // Windows has no such bits, and keeps each user's folders private.
  if (typeof user !== "number") return;
  const stats = builtin("fs").lstatSync(path);
  const refuse = (problem: string) =>
    fail("EACCES", "toDirectory", path, `${problem} or choose another cacheDir`);
  const isTrustedOwner =
    stats.uid === user ||
    (place !== "copy" && stats.uid === 0) ||
    // In a user namespace all outside users share root's id, so trust it only above the cache.
    (place === "above" && standsForRoot(stats.uid));
  if (!isTrustedOwner) refuse("another user owns it, so change its owner");
  if (place === "copy") {
    const writers = stats.gid === user ? 0o002 : 0o022;
    if (stats.mode & writers) refuse("other users can write to it, so remove it");
  } else if (stats.mode & 0o002 && !(stats.mode & 0o1000) && !stats.isSymbolicLink()) {
    refuse("other users can write to it, so run chmod +t on it");
  }
}

/** Throws, with the flag to add, if Node's or Deno's permissions keep `dir` from being checked. */
function expectPermitted(dir: string): void {
  try {
    builtin("fs").lstatSync(dir);
  } catch (error) {
    const { code, name } = Object(error);
    if (code !== "ERR_ACCESS_DENIED" && name !== "NotCapable") return;
    // Node ignores a folder that is allowed after a path inside it.
    const flag =
      name === "NotCapable" ? `--allow-read=${dir}` : `--allow-fs-read=${dir} as the first flag`;
    const reason = "it checks that no other user can replace its cache or a folder above it";
    fail("ERR_ACCESS_DENIED", "toDirectory", dir, `toDirectory needs ${flag}, because ${reason}`);
  }
}

/** Makes `folder` from the top down, checks each step, and returns its real path. */
export function makeCacheFolder(folder: string, place: CachePlace = "cache"): string {
  const disk = builtin("fs");
  const { basename, dirname, join, resolve } = builtin("path");
  const dir = resolve(folder);
  if (dirname(dir) === dir) return dir;
  const path = join(makeCacheFolder(dirname(dir), "above"), basename(dir));
  expectPermitted(path);
  try {
    disk.mkdirSync(path, 0o700);
  } catch (error) {
    if (!disk.lstatSync(path, { throwIfNoEntry: false })) throw error;
  }
  checkNotShared(path, place);
  const isLink = disk.lstatSync(path).isSymbolicLink();
  return isLink ? makeCacheFolder(disk.realpathSync(path), place) : path;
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
