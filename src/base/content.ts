import { isUtf8 } from "node:buffer";
import { posix } from "node:path";
import otherTypes from "mime/types/other.js";
import standardTypes from "mime/types/standard.js";
import type { Bytes } from "../../templates/types.ts";
import { replaceCrlf } from "./crlf.ts";
import { sha256 } from "./hash.ts";

/** What hooks and `fromFiles` accept as a file's contents. */
export function isContent(value: unknown): value is string | Uint8Array {
  return (
    typeof value === "string" || Object.prototype.toString.call(value) === "[object Uint8Array]"
  );
}

export function copyContent(content: string | Uint8Array): Bytes {
  return new Uint8Array(typeof content === "string" ? Buffer.from(content) : content);
}

/** Browsers refuse to run the type that is registered for `.cjs`. */
const typesByExtension = new Map<string, string | undefined>([["cjs", "text/javascript"]]);

/** Searches mime's tables for the few extensions in use, which is quicker than indexing them all. */
function registeredType(path: string): string | undefined {
  const extension = posix.extname(path).slice(1).toLowerCase();
  if (!typesByExtension.has(extension)) {
    const search = (table: Record<string, string[]>) =>
      Object.keys(table).find((type) => table[type]?.includes(extension));
    typesByExtension.set(extension, search(standardTypes) ?? search(otherTypes));
  }
  return typesByExtension.get(extension);
}

/** TypeScript's extensions, which the registry knows as MPEG video. */
const typeScriptName = /\.([cm]?ts|tsx)$/i;
const typesWithCharset = /^text\/|^application\/(javascript|json|manifest\+json)$/;
const binaryTypes =
  /^(image|audio|video|font)\/(?!.*(\+xml|mpegurl)$)|^application\/(octet-stream|wasm|pdf|cbor|vnd\.(ms-fontobject|openxml.*|oasis\.opendocument.*)|.*(zip2?|tar|rar|xz|zstd|compressed|archive|sqlite3?|font-\w+))$/;

/** Whether bytes are UTF-8 with no NUL, under a name that does not say that they are binary. */
export function isTextFile(path: string, content: Uint8Array): boolean {
  const isNamedBinary = binaryTypes.test(registeredType(path) ?? "") && !typeScriptName.test(path);
  return (
    !isNamedBinary &&
    isUtf8(content) &&
    !Buffer.from(content.buffer, content.byteOffset, content.length).includes(0)
  );
}

/** cmd.exe can misread a batch file whose lines end in LF. */
export function isBatchFile(path: string): boolean {
  return /\.(bat|cmd)$/i.test(path);
}

/** A text file with each CRLF as LF, written over `content`. Any other file is returned as it is. */
export function withLineFeeds(path: string, content: Bytes): Bytes {
  const hasCrlf = Buffer.from(content.buffer, content.byteOffset, content.length).includes("\r\n");
  return hasCrlf && isTextFile(path, content) ? replaceCrlf(content) : content;
}

/** The media type for a file. It has a charset only when the content is UTF-8 text. */
export function mediaType(path: string, content: Uint8Array): string {
  const registered = registeredType(path);
  const isPlainText = typeScriptName.test(path)
    ? isUtf8(content)
    : !registered && isTextFile(path, content);
  if (isPlainText) return "text/plain; charset=utf-8";
  const type = registered ?? "application/octet-stream";
  return typesWithCharset.test(type) && isUtf8(content) ? `${type}; charset=utf-8` : type;
}

export interface Description {
  size: number;
  sha256: string;
  type: string;
}

export function describeContent(path: string, content: Uint8Array): Description {
  return { size: content.length, sha256: sha256(content), type: mediaType(path, content) };
}
