import { fail } from "../errors.ts";
import type { Bytes, FileSystem, Stats } from "../types.ts";
import type { Coding } from "./negotiate.ts";

/** A file's bytes in one coding, or `undefined` when it has none. Callers must not change them. */
export type BodyLoader = (stats: Stats, coding: Coding) => Bytes | undefined;

/**
 * Keeps up to 32 MiB of decoded bodies, dropping the oldest first. A body is reused only while the
 * file's hash is the same; a file that changes between `stat` and the read is `ESTALE`.
 */
export function createBodyLoader(fs: FileSystem): BodyLoader {
  type Cached = { sha256: string; cost: number; bodies: Map<Coding, Bytes | undefined> };
  const capacity = 32 * 1024 * 1024;
  const cache = new Map<string, Cached>();
  let used = 0;

  function read(path: string, coding: Coding): Bytes | undefined {
    if (coding === "identity") return fs.readFile(path);
    return coding === "br" ? fs.brotliBytes(path) : fs.gzipBytes(path);
  }

  function evict(path: string): void {
    used -= cache.get(path)?.cost ?? 0;
    cache.delete(path);
  }

  return ({ path, sha256, size }, coding) => {
    let cached = cache.get(path);
    if (cached?.sha256 !== sha256) cached = undefined;
    if (cached?.bodies.has(coding)) return cached.bodies.get(coding);

    const body = read(path, coding);
    const now = fs.stat(path);
    if (now.sha256 !== sha256 || now.size !== size) fail("ESTALE", "read", path, "file changed");

    const cost = (cached?.cost ?? 0) + (body?.length ?? 0) + 512;
    if (!sha256 || cost > capacity) return body;
    evict(path);
    for (const oldest of cache.keys()) {
      if (used + cost <= capacity) break;
      evict(oldest);
    }
    cache.set(path, { sha256, cost, bodies: new Map(cached?.bodies).set(coding, body) });
    used += cost;
    return body;
  };
}
