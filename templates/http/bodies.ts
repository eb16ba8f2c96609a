import { fail } from "../errors.ts";
import type { Bytes, FileSystem, Stats } from "../types.ts";
import type { Coding } from "./negotiate.ts";

/** A file's bytes in one coding, or `undefined` when it has none. Callers must not change them. */
export type BodyLoader = (
  stats: Stats,
  coding: Coding,
  cacheIfLarge?: boolean,
) => Bytes | undefined;

interface CachedBody {
  sha256: string;
  body: Bytes | undefined;
}

interface BodyCache {
  get(key: string): CachedBody | undefined;
  /** Drops the oldest bodies to make room. Returns false for one larger than the whole cache. */
  keep(key: string, cached: CachedBody): boolean;
}

function createBodyCache(mebibytes: number): BodyCache {
  const cache = new Map<string, CachedBody>();
  const costOf = (cached: CachedBody | undefined) =>
    cached ? Math.max(cached.body?.length ?? 0, 512) : 0;
  const capacity = mebibytes * 1024 * 1024;
  let used = 0;
  return {
    get: (key) => cache.get(key),
    keep(key, cached) {
      if (costOf(cached) > capacity) return false;
      used += costOf(cached) - costOf(cache.get(key));
      cache.delete(key);
      for (const [oldest, dropped] of cache) {
        if (used <= capacity) break;
        used -= costOf(dropped);
        cache.delete(oldest);
      }
      cache.set(key, cached);
      return true;
    },
  };
}

/**
 * Caches 32 MiB of decoded bodies, and 256 MiB of larger ones that are `cacheIfLarge`: loaded for
 * a range or a length, which would otherwise decode the whole file each time. A body is reused only
 * while the file's hash is the same. A change between `stat` and the read throws `ESTALE`.
 */
export function createBodyLoader(fs: FileSystem): BodyLoader {
  const [usual, large] = [createBodyCache(32), createBodyCache(256)];

  function read(path: string, coding: Coding): Bytes | undefined {
    if (coding === "identity") return fs.readFile(path);
    return coding === "br" ? fs.brotliBytes(path) : fs.gzipBytes(path);
  }

  return ({ path, sha256, size }, coding, cacheIfLarge) => {
    const key = coding + path;
    for (const cache of [usual, large]) {
      const cached = cache.get(key);
      if (cached && cached.sha256 === sha256) return cached.body;
    }
    const body = read(path, coding);
    const now = fs.stat(path);
    if (now.sha256 !== sha256 || now.size !== size) fail("ESTALE", "read", path, "file changed");
    if (sha256 && !usual.keep(key, { sha256, body }) && cacheIfLarge)
      large.keep(key, { sha256, body });
    return body;
  };
}
