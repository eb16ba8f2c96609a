import zlib from "node:zlib";
import { tryOrUndefined } from "../../../templates/host.ts";
import type { Bytes } from "../../../templates/types.ts";
import { unsharedBytes } from "../../../templates/unshared-bytes.ts";
import { messageOf } from "../../base/errors.ts";
import { sha256 } from "../../base/hash.ts";
import type { Payload } from "../../format/payload.ts";
import type { Compression } from "../../format/recipe.ts";
import { gzip } from "./compressors.ts";
import { release } from "./release.ts";

/** Bytes to compress, or a payload of the old module to verify against their hash. */
export type PackTask = { size: number } & (
  | { content: Bytes; recipe: Compression }
  | { kept: Payload; hash: string }
);

/** What zlib returns under `info: true`. Its `bytesWritten` counts the input that was used. */
interface Decoded {
  buffer: Bytes;
  engine?: { bytesWritten: number };
}

/** What a stream decodes to. One that is damaged, or followed by other bytes, gives nothing. */
function decodeAll(
  decoder: (stream: Bytes, options: object) => unknown,
  stream: Bytes,
  size: number,
): Bytes | undefined {
  // One chunk with room to spare, so that zlib neither allocates a second nor joins them.
  const options = { chunkSize: size + 64, maxOutputLength: size + 1, info: true };
  const result = tryOrUndefined(() => decoder(stream, options)) as Decoded | undefined;
  return result?.engine?.bytesWritten === stream.length ? result.buffer : undefined;
}

/** Whether `stream` is framed as one gzip member of `content`, which is all that modules can inflate. */
function isFramed(stream: Bytes, content: Bytes): boolean {
  const view = new DataView(stream.buffer, stream.byteOffset, stream.length);
  return (
    view.getUint32(0) === 0x1f8b0800 &&
    view.getUint32(stream.length - 8, true) === zlib.crc32(content) &&
    view.getUint32(stream.length - 4, true) === content.length
  );
}

/** Whether each stream of a payload decodes to bytes that are the file's. */
function decodesWell(
  { data, isGzip, brotli }: Payload,
  size: number,
  isFile: (bytes: Bytes) => boolean,
  free: typeof release,
): boolean {
  function gives(
    decoded: Bytes | undefined,
    isFramedWell: (bytes: Bytes) => boolean = () => true,
  ): boolean {
    const isRight = decoded !== undefined && isFramedWell(decoded) && isFile(decoded);
    if (decoded) free(decoded);
    return isRight;
  }
  if (brotli && !gives(decodeAll(zlib.brotliDecompressSync, brotli, size))) return false;
  if (!isGzip) return isFile(data);
  return gives(decodeAll(zlib.inflateRawSync, data.subarray(10, -8), size), (it) =>
    isFramed(data, it),
  );
}

function brotliOf(content: Bytes): Bytes {
  const params = {
    [zlib.constants.BROTLI_PARAM_QUALITY]: 11,
    [zlib.constants.BROTLI_PARAM_SIZE_HINT]: content.length,
  };
  return unsharedBytes(zlib.brotliCompressSync(content, { params }));
}

function compress(content: Bytes, recipe: Compression): Payload {
  const raw: Payload = { data: content, isGzip: false };
  const stream = gzip(content, recipe.compressor, recipe.level);
  const payload = stream.length < content.length ? { data: stream, isGzip: true } : raw;
  const brotli = recipe.brotli ? brotliOf(content) : undefined;
  if (brotli && brotli.length < payload.data.length) payload.brotli = brotli;
  return payload;
}

/**
 * The task's payload, once it has been decoded and found right. A kept payload that is wrong gives
 * `undefined`. The task's arrays may be empty afterwards.
 */
function pack(task: PackTask): Payload | undefined {
  if ("kept" in task) {
    return decodesWell(task.kept, task.size, (it) => sha256(it) === task.hash, release)
      ? task.kept
      : undefined;
  }
  const { content, recipe } = task;
  // Once one buffer has been freed early, V8 checks every access to an array, which slows fflate.
  const free = recipe.compressor === "fflate" ? () => {} : release;
  const payload = compress(content, recipe);
  if (!decodesWell(payload, task.size, (it) => Buffer.compare(it, content) === 0, free)) {
    throw new Error("the result does not decode to the file");
  }
  if (payload.data !== content) free(content);
  return payload;
}

/** What came of a task. An error is text, so that it can pass between threads. */
export interface PackResult {
  payload?: Payload | undefined;
  error?: string;
}

export function packEach(tasks: PackTask[]): PackResult[] {
  return tasks.map((task) => {
    try {
      return { payload: pack(task) };
    } catch (error) {
      return { error: messageOf(error) };
    }
  });
}

/** The buffers to move, rather than copy, to another thread. */
export function buffersOf(payload: Payload | undefined): ArrayBuffer[] {
  return [payload?.data, payload?.brotli].flatMap((bytes) => (bytes ? [bytes.buffer] : []));
}
