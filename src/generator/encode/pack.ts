import {
  brotliCompressSync,
  brotliDecompressSync,
  constants,
  gunzipSync,
  gzipSync,
} from "node:zlib";
import { ownBytes } from "../../../templates/base64.ts";
import type { Bytes } from "../../../templates/types.ts";
import type { Recipe } from "../../format/header.ts";
import type { Payload } from "../../format/records.ts";
import { release } from "./release.ts";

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
  function isContent(decoded: Bytes): boolean {
    const isSame = Buffer.compare(decoded, content) === 0;
    release(decoded);
    return isSame;
  }
  // One chunk with room to spare, so that zlib neither allocates a second nor joins them.
  const limits = { chunkSize: content.length + 64, maxOutputLength: content.length + 1 };
  try {
    if (brotli && !isContent(brotliDecompressSync(brotli, limits))) return false;
    return isGzip ? isContent(gunzipSync(data, limits)) : Buffer.compare(data, content) === 0;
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

async function compress(content: Bytes, recipe: Recipe): Promise<Payload> {
  const raw: Payload = { data: content, isGzip: false };
  if (recipe.compressor === "none") return raw;
  const stream = await gzip(content, recipe.compressor, recipe.level);
  const payload = stream.length < content.length ? { data: stream, isGzip: true } : raw;
  if (payload === raw) release(stream);
  const brotli = recipe.brotli ? brotliOf(content) : undefined;
  if (brotli && brotli.length < payload.data.length) payload.brotli = brotli;
  if (!decodesTo(payload, content)) throw new Error("the result does not decode to the file");
  return payload;
}

/** Chooses a file's stored forms, which it has decoded and compared. It uses up `content`. */
export async function pack({ content, recipe, previous }: Job): Promise<Packed> {
  const reused = previous !== undefined && decodesTo(previous, content);
  const payload = reused ? previous : await compress(content, recipe);
  if (payload.data !== content) release(content);
  return { payload, reused };
}

/** The buffers to move, rather than copy, to another thread. */
export function buffersOf(payload: Payload | undefined): ArrayBuffer[] {
  return [payload?.data, payload?.brotli].flatMap((bytes) => (bytes ? [bytes.buffer] : []));
}
