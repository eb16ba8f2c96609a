import { ownBytes } from "./base64.ts";
import { orNothing } from "./host.ts";
import type { Bytes } from "./types.ts";

/** Inflates at most `size` bytes with the host's zlib, if it has one that works. */
export function nativeGunzip(gzip: Bytes, size: number): Bytes | undefined {
  const limits = { chunkSize: size + 64, maxOutputLength: size || 1 };
  const zlib = () => Object(globalThis).process?.getBuiltinModule?.("node:zlib");
  return orNothing(() => ownBytes(zlib().gunzipSync(gzip, limits)));
}
