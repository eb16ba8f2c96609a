// A record is one entry of the `entries` object, and this file holds both its writer and its reader:
//
//     "/a.txt": {
//       "size":1,"sha256":"...","type":"...", // <description checksum> <seal>
//       data() { return "<base64>"; },
//     },
//
// Records are sorted by path. The first and last line stay the same when a file is edited, which
// is what lets git merge edits to neighbouring files. A payload sits in a method because engines
// only skim a function until it is called, which makes a large import a third quicker.

import zlib from "node:zlib";
import type { Entry } from "../../templates/embedded.ts";
import { orNothing } from "../../templates/host.ts";
import { splitPath } from "../../templates/paths.ts";
import type { Bytes } from "../../templates/types.ts";
import { MAX_DEPTH, MAX_FILE_BYTES } from "../base/limits.ts";
import type { Cursor } from "./cursor.ts";
import { literal } from "./escape.ts";
import type { Recipe } from "./header.ts";

export interface Payload {
  data: Bytes;
  isGzip: boolean;
  brotli?: Bytes;
}

export interface SealedPayload extends Payload {
  seal: string;
}

/** A payload that is still in its file. */
export interface StoredPayload {
  entry: Entry;
  seal: string;
  load(): Payload;
}

export interface ModuleRecord {
  path: string;
  entry: Entry;
  payload: StoredPayload | undefined;
}

/** Its size before base64. */
export function payloadBytes({ data, brotli }: Payload): number {
  return data.length + (brotli?.length ?? 0);
}

const payloadStart = (field: string) => `    ${field}() { return "`;
const PAYLOAD_END = '"; },';

const toHex = (crc: number) => (crc >>> 0).toString(16).padStart(8, "0");

function checksum(...pieces: (string | Uint8Array)[]): string {
  // Some Node versions lose the running value on an empty buffer.
  const crc = pieces.reduce<number>((sum, it) => (it.length ? zlib.crc32(it, sum) : sum), 0);
  return toHex(crc);
}

/**
 * Ties a payload to the recipe that made it. Many streams decode to the same file, so only this
 * shows that a kept payload is the one that a first run would give.
 */
export function sealOf({ data, brotli }: Payload, recipe: Recipe): string {
  return checksum(JSON.stringify(recipe), data, brotli ?? "");
}

/**
 * A seal counts the other files with the same contents. Copying a file thereby changes the line
 * that editing it does, and git reports a conflict where the copy would lose its payload.
 */
export function withTwins(seal: string, twins: number): string {
  return toHex(Number.parseInt(seal, 16) + twins);
}

export function* base64Pieces(bytes: Bytes): Iterable<string> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const step = 3 * 2 ** 14;
  for (let at = 0; at < bytes.length; at += step) yield buffer.toString("base64", at, at + step);
}

function* renderBase64(field: string, bytes: Bytes): Iterable<string> {
  yield payloadStart(field);
  yield* base64Pieces(bytes);
  yield `${PAYLOAD_END}\n`;
}

export function* renderRecord(
  path: string,
  entry: Entry,
  payload?: SealedPayload,
): Iterable<string> {
  const key = literal(path);
  const fields = literal(entry).slice(1, -1);
  const seal = payload ? ` ${payload.seal}` : "";
  yield `  ${key}: {\n    ${fields}, // ${checksum(key, fields)}${seal}\n`;
  if (payload) yield* renderBase64("data", payload.data);
  if (payload?.brotli) yield* renderBase64("brotli", payload.brotli);
  yield "  },\n";
}

const isSize = (it: unknown) =>
  Number.isInteger(it) && 0 <= Number(it) && Number(it) <= MAX_FILE_BYTES;
const fieldRules = new Map<string, (value: unknown) => boolean>([
  ["size", isSize],
  ["gzipSize", isSize],
  ["brotliSize", isSize],
  ["sha256", (it) => typeof it === "string" && /^[\da-f]{64}$/.test(it)],
  ["type", (it) => typeof it === "string"],
  ["mtime", (it) => typeof it === "number" && new Date(it).getTime() === it],
  ["executable", (it) => it === true],
  ["part", (it) => typeof it === "string"],
  ["dataCrc", Number.isInteger],
  ["brotliCrc", Number.isInteger],
]);

/** The canonical path in a key, if it holds one. */
export function parsePath(key: string): string | undefined {
  const path: string = orNothing(() => JSON.parse(key)) ?? "";
  const names = splitPath(path);
  const isCanonical = names.length > 0 && path === `/${names.join("/")}` && !path.includes("\0");
  return isCanonical && names.length <= MAX_DEPTH + 1 ? path : undefined;
}

function parseEntry(fields: string): Entry | undefined {
  const entry: Entry = orNothing(() => JSON.parse(`{${fields}}`)) ?? {};
  const isValid = Object.entries(entry).every(([name, value]) => fieldRules.get(name)?.(value));
  return isValid && "size" in entry ? entry : undefined;
}

/** Steps over a payload, whose length is known, and returns a way to read it later. */
function skipBase64(cursor: Cursor, field: string, size: number): () => Bytes {
  if (!cursor.take(payloadStart(field))) cursor.fail("a payload is missing");
  const read = cursor.skip(4 * Math.ceil(size / 3));
  if (cursor.line() !== PAYLOAD_END) cursor.fail("a payload has the wrong length");
  return () => {
    const bytes = new Uint8Array(size);
    const buffer = Buffer.from(bytes.buffer);
    let filled = 0;
    for (const text of read()) filled += buffer.write(text, filled, "base64");
    if (filled !== size) throw new Error("it is not base64");
    return bytes;
  };
}

/** Reads the record whose first line is `opening`. */
export function parseRecord(cursor: Cursor, opening: string): ModuleRecord {
  const [, key] = /^ {2}(".*"): \{$/.exec(opening) ?? [];
  if (!key) cursor.fail("this is not the start of an entry");
  const [, fields = "", sum, seal] =
    /^ {4}(.*), \/\/ ([\da-f]{8})(?: ([\da-f]{8}))?$/.exec(cursor.line() ?? "") ?? [];
  if (sum !== checksum(key, fields)) cursor.fail("an entry does not match its checksum");
  const path = parsePath(key);
  const entry = parseEntry(fields);
  if (!path || !entry) cursor.fail("an entry is not valid");

  let payload: StoredPayload | undefined;
  if (seal) {
    const data = skipBase64(cursor, "data", entry.gzipSize ?? entry.size);
    const brotli = entry.brotliSize ? skipBase64(cursor, "brotli", entry.brotliSize) : undefined;
    const isGzip = entry.gzipSize !== undefined;
    const load = () => ({ data: data(), isGzip, ...(brotli && { brotli: brotli() }) });
    payload = { entry, seal, load };
  }
  if (cursor.line() !== "  },") cursor.fail("an entry does not end");
  return { path, entry, payload };
}
