import { brotliCompressSync, brotliDecompressSync, constants, gzipSync } from "node:zlib";
import { ownBytes } from "../../templates/base64.ts";
import { gunzip } from "../../templates/gunzip.ts";
import type { Bytes } from "../../templates/types.ts";
import type { Recipe } from "../format/header.ts";
import type { Payload } from "../format/records.ts";

export interface Job {
  content: Bytes;
  recipe: Recipe;
  /** What the old output holds for this hash and recipe. */
  previous: Payload | undefined;
}

export interface Packed {
  payload: Payload;
  reused: boolean;
}

function decodesTo({ data, isGzip, brotli }: Payload, content: Bytes): boolean {
  const isContent = (bytes: Uint8Array) => Buffer.compare(bytes, content) === 0;
  const maxOutputLength = Math.max(content.length, 1);
  try {
    if (brotli && !isContent(brotliDecompressSync(brotli, { maxOutputLength }))) return false;
    return isContent(isGzip ? gunzip(data, content.length) : data);
  } catch {
    return false;
  }
}

async function gzip(content: Bytes, compressor: "fflate" | "zlib", level: number): Promise<Bytes> {
  if (compressor === "zlib") {
    const stream = ownBytes(gzipSync(content, { level }));
    // This header byte names the operating system. fflate always says Unix.
    stream[9] = 3;
    return stream;
  }
  const fflate = await import("./fflate.ts");
  return fflate.gzip(content, level);
}

function brotliOf(content: Bytes): Bytes {
  const params = {
    [constants.BROTLI_PARAM_QUALITY]: 11,
    [constants.BROTLI_PARAM_SIZE_HINT]: content.length,
  };
  return ownBytes(brotliCompressSync(content, { params }));
}

/** Chooses a file's stored forms. Whatever it returns has been decoded and compared. */
export async function pack({ content, recipe, previous }: Job): Promise<Packed> {
  if (previous && decodesTo(previous, content)) return { payload: previous, reused: true };
  const payload: Payload = { data: content, isGzip: false };
  if (recipe.compressor === "none") return { payload, reused: false };

  const compressed = await gzip(content, recipe.compressor, recipe.level);
  if (compressed.length < content.length)
    Object.assign(payload, { data: compressed, isGzip: true });
  const brotli = recipe.brotli ? brotliOf(content) : undefined;
  if (brotli && brotli.length < payload.data.length) payload.brotli = brotli;
  if (!decodesTo(payload, content)) throw new Error("the result does not decode to the file");
  return { payload, reused: false };
}

/** The buffers to move, rather than copy, to another thread. */
export function buffersOf(payload: Payload | undefined): ArrayBuffer[] {
  return [payload?.data, payload?.brotli].flatMap((bytes) => (bytes ? [bytes.buffer] : []));
}
