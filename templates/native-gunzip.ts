import { tryOrUndefined } from "./host.ts";
import type { Bytes } from "./types.ts";

let hostZlib: { gunzipSync(gzip: Bytes, limits: object): Bytes } | undefined;

/** Inflates at most `size` bytes with the host's zlib, if that works. The result may share its buffer. */
export function nativeGunzip(gzip: Bytes, size: number): Bytes | undefined {
  return tryOrUndefined(() => {
    hostZlib ??= Object(globalThis).process?.getBuiltinModule?.("node:zlib");
    return hostZlib?.gunzipSync(gzip, { chunkSize: size + 64, maxOutputLength: size || 1 });
  });
}
