import zlib from "node:zlib";
import { ownBytes } from "../../../templates/base64.ts";
import type { Bytes } from "../../../templates/types.ts";
import type { Recipe } from "../../format/header.ts";
import type { Payload } from "../../format/records.ts";
import { gzip } from "./compressors.ts";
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

/** One chunk with room to spare, so that zlib neither allocates a second nor joins them. */
const limitsFor = (content: Bytes) => ({
  chunkSize: content.length + 64,
  maxOutputLength: content.length + 1,
});

function isContent(decoded: Bytes, content: Bytes): boolean {
  const isSame = Buffer.compare(decoded, content) === 0;
  release(decoded);
  return isSame;
}

/** Whether `stream` is one gzip member and nothing more, which is all that modules can inflate. */
function isGzipOf(stream: Bytes, content: Bytes): boolean {
  const view = new DataView(stream.buffer, stream.byteOffset, stream.length);
  const body = stream.subarray(10, -8);
  const { buffer, engine } = Object(
    zlib.inflateRawSync(body, { ...limitsFor(content), info: true }),
  );
  return (
    isContent(buffer, content) &&
    engine.bytesWritten === body.length &&
    view.getUint32(0) === 0x1f8b0800 &&
    view.getUint32(stream.length - 8, true) === zlib.crc32(content) &&
    view.getUint32(stream.length - 4, true) === content.length
  );
}

function isBrotliOf(stream: Bytes, content: Bytes): boolean {
  const options = { ...limitsFor(content), info: true };
  const { buffer, engine } = Object(zlib.brotliDecompressSync(stream, options));
  return isContent(buffer, content) && engine.bytesWritten === stream.length;
}

function decodesTo({ data, isGzip, brotli }: Payload, content: Bytes): boolean {
  try {
    if (brotli && !isBrotliOf(brotli, content)) return false;
    return isGzip ? isGzipOf(data, content) : Buffer.compare(data, content) === 0;
  } catch {
    return false;
  }
}

function brotliOf(content: Bytes): Bytes {
  const params = {
    [zlib.constants.BROTLI_PARAM_QUALITY]: 11,
    [zlib.constants.BROTLI_PARAM_SIZE_HINT]: content.length,
  };
  return ownBytes(zlib.brotliCompressSync(content, { params }));
}

function compress(content: Bytes, recipe: Recipe): Payload {
  const raw: Payload = { data: content, isGzip: false };
  if (recipe.compressor === "none") return raw;
  const stream = gzip(content, recipe.compressor, recipe.level);
  const payload = stream.length < content.length ? { data: stream, isGzip: true } : raw;
  if (payload === raw) release(stream);
  const brotli = recipe.brotli ? brotliOf(content) : undefined;
  if (brotli && brotli.length < payload.data.length) payload.brotli = brotli;
  if (!decodesTo(payload, content)) throw new Error("the result does not decode to the file");
  return payload;
}

/** Chooses a file's stored forms, which it has decoded and compared. It uses up `content`. */
export function pack({ content, recipe, previous }: Job): Packed {
  const reused = previous !== undefined && decodesTo(previous, content);
  const payload = reused ? previous : compress(content, recipe);
  if (payload.data !== content) release(content);
  return { payload, reused };
}

/** The buffers to move, rather than copy, to another thread. */
export function buffersOf(payload: Payload | undefined): ArrayBuffer[] {
  return [payload?.data, payload?.brotli].flatMap((bytes) => (bytes ? [bytes.buffer] : []));
}
