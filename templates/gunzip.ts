import { ownBytes } from "./base64.ts";
import { inflateGzip } from "./inflate.ts";
import type { Bytes } from "./types.ts";

/** Inflates at most `size` bytes, natively where the host can. */
export function gunzip(gzip: Bytes, size: number): Bytes {
  type Zlib = { gunzipSync?(gzip: Bytes, options: object): Bytes };
  const host = globalThis as unknown as {
    process?: { getBuiltinModule?(name: string): Zlib | undefined };
  };
  const zlib = host.process?.getBuiltinModule?.("node:zlib");
  if (!zlib?.gunzipSync) return inflateGzip(gzip, size);
  const limits = { chunkSize: Math.max(size, 64), maxOutputLength: Math.max(size, 1) };
  return ownBytes(zlib.gunzipSync(gzip, limits));
}
