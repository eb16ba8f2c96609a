import type { Incoming } from "./messages.ts";

/** `NaN` for anything but the three formats of an HTTP date, so every comparison fails. */
function parseHttpDate(text: string | undefined): number {
  if (!text) return Number.NaN;
  if (/^\w{3} \w{3} [ \d]\d [\d:]{8} \d{4}$/.test(text)) return Date.parse(`${text} GMT`);
  const isDate = /^\w{3,9}, \d\d[ -]\w{3}[ -]\d{2,4} [\d:]{8} GMT$/.test(text);
  return isDate ? Date.parse(text) : Number.NaN;
}

/** Whether an If-Match or If-None-Match `list` names `etag` (RFC 9110, 8.8.3.2). */
function listsTag(list: string, etag: string | undefined, allowWeak: boolean): boolean {
  const tags = list.match(/(W\/)?"[^"]*"/g) ?? [];
  const bare = (tag: string | undefined) => tag?.replace(/^W\//, "");
  const matches = (tag: string) =>
    allowWeak ? bare(tag) === bare(etag) : tag === etag && !tag.startsWith("W/");
  return list === "*" || tags.some(matches);
}

/** The status that a precondition calls for, if any (RFC 9110, 13.2.2). */
export function preconditionStatus(
  { header }: Incoming,
  etag: string | undefined,
  lastModified: string | undefined,
): 304 | 412 | undefined {
  const match = header("if-match");
  const unmodifiedSince = header("if-unmodified-since");
  if (match !== undefined) {
    if (!listsTag(match, etag, false)) return 412;
  } else if (unmodifiedSince && parseHttpDate(lastModified) > parseHttpDate(unmodifiedSince)) {
    return 412;
  }
  const noneMatch = header("if-none-match");
  if (noneMatch !== undefined) return listsTag(noneMatch, etag, true) ? 304 : undefined;
  const since = header("if-modified-since");
  return since && parseHttpDate(lastModified) <= parseHttpDate(since) ? 304 : undefined;
}

/** `end` is exclusive, and `start >= end` is unsatisfiable. */
export interface ByteRange {
  start: number;
  end: number;
}

/** The one range to serve (RFC 9110, 14). `validators` gives the values that If-Range may have. */
export function requestedRange(
  { method, header }: Incoming,
  size: number,
  validators: () => unknown[],
): ByteRange | undefined {
  const range = method === "GET" && header("range");
  if (!range) return undefined;
  const validator = header("if-range");
  if (validator?.startsWith("W/")) return undefined;
  if (validator !== undefined && !validators().includes(validator)) return undefined;
  const [, first, last] = /^bytes=[\s,]*(\d*)-(\d*)[\s,]*$/i.exec(range) ?? [];
  if (first) {
    if (last && Number(last) < Number(first)) return undefined;
    return { start: Number(first), end: last ? Math.min(Number(last) + 1, size) : size };
  }
  // `bytes=-5` of an empty file is valid, but no Content-Range can express it: send the whole file.
  if (!last || (size === 0 && Number(last) > 0)) return undefined;
  return { start: Math.max(size - Number(last), 0), end: size };
}
