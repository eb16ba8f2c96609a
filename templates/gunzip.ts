import { tryOrUndefined } from "./host.ts";
import type { Bytes } from "./types.ts";

/** Inflates a gzip stream of exactly `size` bytes, or throws. */
export type Inflater = (gzip: Bytes, size: number) => Bytes;

let hostZlib: { gunzipSync(gzip: Bytes, limits: object): Bytes } | undefined;
let hasInflated = false;

/** Loading node:zlib takes milliseconds, which is longer than these ways need for a small file. */
function gunzipWithoutZlib(gzip: Bytes, size: number, inflate?: Inflater): Bytes | undefined {
  const { Bun } = Object(globalThis);
  // Bun's function has no limit on its output, so it gets no long stream.
  if (Bun) return gzip.length < 100000 ? Bun.gunzipSync(gzip) : undefined;
  const isFirst = !hasInflated;
  hasInflated = true;
  return isFirst && size < 8000 ? inflate?.(gzip, size) : undefined;
}

function gunzipWithZlib(gzip: Bytes, size: number): Bytes | undefined {
  hostZlib ??= Object(globalThis).process?.getBuiltinModule?.("node:zlib");
  return hostZlib?.gunzipSync(gzip, { chunkSize: size + 64, maxOutputLength: size || 1 });
}

/** Inflates `size` bytes in the quickest way that works here. The result may share its buffer. */
export function gunzip(gzip: Bytes, size: number, inflate?: Inflater): Bytes | undefined {
  const bytes = tryOrUndefined(() => gunzipWithoutZlib(gzip, size, inflate));
  if (bytes?.length === size) return bytes;
  return tryOrUndefined(() => gunzipWithZlib(gzip, size)) ?? inflate?.(gzip, size);
}
