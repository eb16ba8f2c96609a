// A payload is how a module stores one run of bytes: as they are or gzipped, and perhaps as brotli.
import zlib from "node:zlib";
import type { Bytes } from "../../templates/types.ts";
import { unsharedBytes } from "../../templates/unshared-bytes.ts";
import type { Recipe } from "./recipe.ts";

export interface Payload {
  data: Bytes;
  isGzip: boolean;
  brotli?: Bytes;
}

export interface SealedPayload extends Payload {
  seal: string;
}

/** A payload that is still in its module's file. */
export interface StoredPayload {
  /** Whether the module holds it under this seal, as `sealOf` gives it. */
  hasSeal(seal: string): boolean;
  load(): Payload;
}

/** A payload's size before base64. */
export function payloadBytes({ data, brotli }: Payload): number {
  return data.length + (brotli?.length ?? 0);
}

/** The size that `bytes` of payload have as base64, without padding. */
export function base64Size(bytes: number): number {
  return (bytes * 4) / 3;
}

/** The CRC-32 of each stream, for an entry whose payload lies in another file. */
export interface Checksums {
  dataCrc: number;
  brotliCrc?: number;
}

export function checksumsOf({ data, brotli }: Payload): Checksums {
  return { dataCrc: zlib.crc32(data), ...(brotli && { brotliCrc: zlib.crc32(brotli) }) };
}

export function crcInHex(crc: number): string {
  return (crc >>> 0).toString(16).padStart(8, "0");
}

/** The CRC-32 of the pieces, as a module's comments hold it. */
export function checksum(...pieces: (string | Uint8Array)[]): string {
  // Some Node versions lose the running value on an empty buffer.
  return crcInHex(pieces.reduce<number>((sum, it) => (it.length ? zlib.crc32(it, sum) : sum), 0));
}

/**
 * A seal is the CRC-32 of the compression settings and the payload. Many gzip streams decode to the
 * same file, so a later run needs the seal to know that its own settings would give this one.
 */
export function sealOf({ data, brotli }: Payload, recipe: Recipe): string {
  return checksum(JSON.stringify(recipe), data, brotli ?? "");
}

export function* base64Pieces(bytes: Bytes): Iterable<string> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const step = 3 * 2 ** 14;
  for (let at = 0; at < bytes.length; at += step) yield buffer.toString("base64", at, at + step);
}

/** The bytes that a payload stands for. It never inflates past `size`. */
export function unpack({ data, isGzip }: Payload, size: number): Bytes {
  if (!isGzip) return data;
  return unsharedBytes(zlib.gunzipSync(data, { chunkSize: size + 64, maxOutputLength: size || 1 }));
}
