import { isUtf8 } from "node:buffer";
import { hash } from "node:crypto";
import { posix } from "node:path";
import otherTypes from "mime/types/other.js";
import standardTypes from "mime/types/standard.js";
import type { Bytes } from "../../templates/types.ts";

/** What hooks and `fromFiles` accept as a file's contents. */
export function isContent(value: unknown): value is string | Uint8Array {
  return typeof value === "string" || value instanceof Uint8Array;
}

export function copyContent(content: string | Uint8Array): Bytes {
  return new Uint8Array(typeof content === "string" ? Buffer.from(content) : content);
}

export function sha256(bytes: Uint8Array): string {
  return hash("sha256", bytes);
}

/** Browsers refuse to run the type that is registered for `.cjs`. */
const typesByExtension = new Map([["cjs", "text/javascript"]]);

/** Searches mime's tables for the few extensions in use, which is quicker than indexing them all. */
function typeOfExtension(extension: string): string {
  const search = (table: Record<string, string[]>) =>
    Object.keys(table).find((type) => table[type]?.includes(extension));
  const known = typesByExtension.get(extension);
  const type = known ?? search(standardTypes) ?? search(otherTypes) ?? "application/octet-stream";
  if (!known) typesByExtension.set(extension, type);
  return type;
}

const textTypes = /^text\/|^application\/(javascript|json|manifest\+json)$/;

/** The media type for a name. It has a charset only when the content is UTF-8 text. */
export function mediaType(path: string, content: Uint8Array): string {
  const extension = posix.extname(path).slice(1).toLowerCase();
  // The registered meaning of these is MPEG video.
  const isTypeScript = /^([cm]?ts|tsx)$/.test(extension) && isUtf8(content);
  const type = isTypeScript ? "text/plain" : typeOfExtension(extension);
  return textTypes.test(type) && isUtf8(content) ? `${type}; charset=utf-8` : type;
}
