import { tryOrUndefined } from "./host.ts";
import type { Bytes } from "./types.ts";

/** Inflates a gzip stream of exactly `size` bytes, or throws. */
export type Inflater = (gzip: Bytes, size: number) => Bytes;

let hostZlib: { gunzipSync(gzip: Bytes, limits: object): Bytes } | undefined;
let inflated = 0;

/**
 * Inflates `size` bytes in the quickest way that works here. The result may share its buffer.
 *
 * Loading node:zlib takes longer than `inflate` needs for a small first file, or than Bun's own
 * function does. That one has no limit on its output, so it gets no long stream.
 */
export function gunzip(gzip: Bytes, size: number, inflate?: Inflater): Bytes | undefined {
  const host = Object(globalThis);
  const isSmallFirst = inflated++ === 0 && size < 8000;
  const bytes = tryOrUndefined(() =>
    host.Bun
      ? gzip.length < 100000 && host.Bun.gunzipSync(gzip)
      : isSmallFirst && inflate?.(gzip, size),
  );
  if (bytes?.length === size) return bytes;
  return (
    tryOrUndefined(() => {
      hostZlib ??= host.process?.getBuiltinModule?.("node:zlib");
      return hostZlib?.gunzipSync(gzip, { chunkSize: size + 64, maxOutputLength: size || 1 });
    }) ?? inflate?.(gzip, size)
  );
}
