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

import type { Entry } from "../../../templates/embedded.ts";
import { tryOrUndefined } from "../../../templates/host.ts";
import type { Bytes } from "../../../templates/types.ts";
import { MAX_FILE_BYTES } from "../../base/limits.ts";
import type { Cursor } from "../../format/cursor.ts";
import { literal } from "../../format/escape.ts";
import { parsePath } from "../../format/module.ts";
import type { Output } from "../../format/output.ts";
import {
  base64Pieces,
  checksum,
  crcInHex,
  type Payload,
  type SealedPayload,
} from "../../format/payload.ts";
import { PRETTIER_IGNORE } from "../../format/statements.ts";

export interface ModuleRecord {
  path: string;
  entry: Entry;
  seal: string | undefined;
  /** Reads the base64 in the record. A file that shares another's has none, nor has one in an index. */
  load: (() => Payload) | undefined;
}

export const ENTRIES_END = "};\n";

/** Tells a reviewer what follows. */
export const FILES_COMMENT =
  "\n// Your files. Each comment among them holds checksums, which show a later run what it can keep.\n";

export function renderEntriesStart({ typescript }: Output, type: string): string {
  return `${PRETTIER_IGNORE}const entries${typescript ? `: ${type}` : ""} = {\n`;
}

export function isEntriesStart(line: string): boolean {
  return /^const entries(: .+)? = \{$/.test(line);
}

const payloadStart = (field: string) => `    ${field}() { return "`;
const RECORD_END = "  },";
const PAYLOAD_END = '"; },';

/**
 * A seal as its record holds it: plus the number of other files with the same contents. If one branch
 * copies a file and another edits it, both then change the same line, and git reports a conflict. A
 * clean merge would leave the copy without a payload.
 */
export function sealInRecord(seal: string, duplicates: number): string {
  return crcInHex(Number.parseInt(seal, 16) + duplicates);
}

/** Returns a function that tells how many other files among `files` have a hash. */
export function countDuplicates(files: Pick<Entry, "sha256">[]): (sha256: string) => number {
  const copies = new Map<string | undefined, number>();
  for (const { sha256 } of files) copies.set(sha256, (copies.get(sha256) ?? 0) + 1);
  return (sha256) => (copies.get(sha256) ?? 1) - 1;
}

export function* renderBase64(field: string, bytes: Bytes): Iterable<string> {
  yield payloadStart(field);
  yield* base64Pieces(bytes);
  yield `${PAYLOAD_END}\n`;
}

function renderRecordStart(path: string, entry: Entry, seal: string | undefined): string {
  const key = literal(path);
  const fields = literal(entry).slice(1, -1);
  return `  ${key}: {\n    ${fields}, // ${checksum(key, fields)}${seal ? ` ${seal}` : ""}\n`;
}

export function* renderRecord(
  path: string,
  entry: Entry,
  payload?: SealedPayload,
  duplicates = 0,
): Iterable<string> {
  yield renderRecordStart(path, entry, payload && sealInRecord(payload.seal, duplicates));
  if (payload) yield* renderBase64("data", payload.data);
  if (payload?.brotli) yield* renderBase64("brotli", payload.brotli);
  yield `${RECORD_END}\n`;
}

/** A record that has the seal of a payload which is stored outside any module. */
export function renderSealOnly(path: string, entry: Entry, seal: string | undefined): string {
  return `${renderRecordStart(path, entry, seal)}${RECORD_END}\n`;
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

export function parseEntry(fields: string): Entry | undefined {
  const entry: Entry = tryOrUndefined(() => JSON.parse(`{${fields}}`)) ?? {};
  const isValid = Object.entries(entry).every(([name, value]) => fieldRules.get(name)?.(value));
  return isValid && "size" in entry ? entry : undefined;
}

/** Steps over a payload, whose length is known, and returns a way to read it later. */
export function skipBase64(cursor: Cursor, field: string, size: number): () => Bytes {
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
function parseRecord(cursor: Cursor, opening: string, holdsPayloads: boolean): ModuleRecord {
  const [, key] = /^ {2}(".*"): \{$/.exec(opening) ?? [];
  if (!key) cursor.fail("this is not the start of an entry");
  const [, fields = "", sum, seal] =
    /^ {4}(.*), \/\/ ([\da-f]{8})(?: ([\da-f]{8}))?$/.exec(cursor.line() ?? "") ?? [];
  if (sum !== checksum(key, fields)) cursor.fail("an entry does not match its checksum");
  const path = parsePath(key);
  const entry = parseEntry(fields);
  if (!path || !entry) cursor.fail("an entry is not valid");

  let load: ModuleRecord["load"];
  if (seal && holdsPayloads) {
    const data = skipBase64(cursor, "data", entry.gzipSize ?? entry.size);
    const brotli = entry.brotliSize ? skipBase64(cursor, "brotli", entry.brotliSize) : undefined;
    const isGzip = entry.gzipSize !== undefined;
    load = () => ({ data: data(), isGzip, ...(brotli && { brotli: brotli() }) });
  }
  if (cursor.line() !== RECORD_END) cursor.fail("an entry does not end");
  return { path, entry, seal, load };
}

/** Reads records up to the end of their object, whose semicolon a formatter may have dropped. */
export function* parseRecords(cursor: Cursor, holdsPayloads: boolean): Iterable<ModuleRecord> {
  for (let line = cursor.line(); line !== "};" && line !== "}"; line = cursor.line()) {
    yield parseRecord(cursor, line ?? cursor.fail("the file ends early"), holdsPayloads);
  }
}
