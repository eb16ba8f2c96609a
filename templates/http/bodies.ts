import { fail } from "../errors.ts";
import type { Bytes, FileSystem, Stats } from "../types.ts";
import type { ByteRange } from "./conditions.ts";
import type { ReplyBody } from "./messages.ts";
import type { Coding } from "./negotiate.ts";

/** A body of up to 512 KiB is cheap enough for each response to have a copy. */
export const largeBodySize = 524288;

/** How much of a body is sent at a time: 16 KiB, the size of an HTTP/2 frame, and of a TLS record. */
export const pieceSize = 16384;

/**
 * A file in one coding, or a range of it. It is `undefined` when the file has no such coding.
 * Responses share a body, so callers must not change it.
 */
export type BodyLoader = (stats: Stats, coding: Coding, range?: ByteRange) => ReplyBody | undefined;

/** Turns bytes into the form in which the host sends them best. They are cached in that form. */
export type BodyPacker = (bytes: Bytes) => ReplyBody;

interface CachedBody {
  sha256: string | undefined;
  body: ReplyBody | undefined;
}

interface BodyCache {
  get(key: string): CachedBody | undefined;
  /** Drops the oldest bodies to make room. Returns false for one larger than the whole cache. */
  keep(key: string, cached: CachedBody): boolean;
}

export function lengthOf(body: ReplyBody | undefined): number | undefined {
  return body && ("buffer" in body ? body.length : body.size);
}

function cutRange(body: ReplyBody, { start, end }: ByteRange): ReplyBody {
  if (!("buffer" in body)) return body.slice(start, end);
  const part = body.subarray(start, end);
  // A short range is copied, because a view of it would keep the whole file in memory.
  return part.length > largeBodySize ? part : new Uint8Array(part);
}

function createBodyCache(mebibytes: number): BodyCache {
  const cache = new Map<string, CachedBody>();
  const costOf = (cached: CachedBody | undefined) =>
    cached ? Math.max(lengthOf(cached.body) ?? 0, 512) : 0;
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

/** Finds a large body again for as long as a response holds any of it, and keeps none alive. */
function createBodyTracker() {
  const host = Object(globalThis);
  const known = new Map<string, { deref(): CachedBody | undefined }>();
  const holders = new WeakMap<object, CachedBody>();
  return {
    get: (key: string) => known.get(key)?.deref(),
    track(key: string, cached: CachedBody, sent: ReplyBody): void {
      if (!host.WeakRef || !cached.sha256 || Number(lengthOf(sent)) <= largeBodySize) return;
      known.set(key, new host.WeakRef(cached));
      holders.set("buffer" in sent ? sent.buffer : sent, cached);
    },
  };
}

/**
 * Caches 32 MiB of decoded bodies, and 256 MiB of larger ones that are loaded for a range or for
 * brotli's length, which would otherwise decode the whole file each time. A body is reused only
 * while the file's hash is the same. A change between `stat` and the read throws `ESTALE`.
 */
export function createBodyLoader(fs: FileSystem, pack?: BodyPacker): BodyLoader {
  const [usual, large] = [createBodyCache(32), createBodyCache(256)];
  const beingSent = createBodyTracker();

  function read({ path, sha256, size }: Stats, coding: Coding): CachedBody {
    const methods = { identity: "readFile", gzip: "gzipBytes", br: "brotliBytes" } as const;
    const bytes = fs[methods[coding]](path);
    const now = fs.stat(path);
    if (now.sha256 !== sha256 || now.size !== size) fail("ESTALE", "read", path, "file changed");
    return { sha256, body: bytes && pack ? pack(bytes) : bytes };
  }

  return (stats, coding, range) => {
    const key = coding + stats.path;
    const ifCurrent = (it: CachedBody | undefined) =>
      it?.sha256 === stats.sha256 ? it : undefined;
    let cached = ifCurrent(usual.get(key)) ?? ifCurrent(large.get(key));
    if (!cached) {
      cached = ifCurrent(beingSent.get(key)) ?? read(stats, coding);
      if (stats.sha256 && !usual.keep(key, cached) && (range || coding === "br"))
        large.keep(key, cached);
    }
    const body = range && cached.body ? cutRange(cached.body, range) : cached.body;
    if (body) beingSent.track(key, cached, body);
    return body;
  };
}
