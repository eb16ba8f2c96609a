import { tryOrUndefined } from "../host.ts";
import type { Bytes } from "../types.ts";

/** A request, as each adapter describes it. */
export interface Incoming {
  method: string;
  /** The request target: a path with its query, or a whole URL. */
  url: string;
  /** The target before a framework cut its mount point off. */
  originalUrl?: string | undefined;
  /** Takes a lower-case name. */
  header(name: string): string | undefined;
  /** The response headers that earlier middleware has set, if any. Names are in lower case. */
  earlier?: Record<string, string> | undefined;
  /** Earlier middleware has set a status, so a file is sent whole, as the page for that status. */
  hasPresetStatus?: boolean;
}

/** Names are in lower case. */
export type ReplyHeaders = Record<string, string> & { vary?: string; etag?: string };

/** A body is a `Blob` only if the adapter's `BodyPacker` made it one. */
export type ReplyBody = Bytes | Blob;

export interface Reply {
  status: number;
  /** Never shared between replies, so a server may change it. */
  headers: ReplyHeaders;
  body?: ReplyBody;
  /** The request is not ours: a middleware calls `next()` in place of sending this reply. */
  passOn?: boolean;
}

const statusTexts = {
  200: "OK",
  301: "Moved Permanently",
  400: "Bad Request",
  404: "Not Found",
  405: "Method Not Allowed",
  406: "Not Acceptable",
  412: "Precondition Failed",
  416: "Range Not Satisfiable",
  500: "Internal Server Error",
};

/** Encodes text on a host that has no `TextEncoder`. */
function toUtf8(text: string): number[] {
  const bytes = encodeURI(text).match(/%..|./g) ?? [];
  return bytes.map((it) => (it[1] ? Number.parseInt(it.slice(1), 16) : it.charCodeAt(0)));
}

/** A reply that is not a file. */
export function textReply(
  status: keyof typeof statusTexts,
  extraHeaders?: Record<string, string>,
  text: string = `${statusTexts[status]}\n`,
): Reply {
  const body = new Uint8Array(tryOrUndefined(() => new TextEncoder().encode(text)) ?? toUtf8(text));
  const headers = {
    "content-type": "text/plain; charset=utf-8",
    "content-length": `${body.length}`,
    "cache-control": "no-cache",
    "x-content-type-options": "nosniff",
    ...extraHeaders,
  };
  return { status, headers, body };
}

/** Whether a `Cache-Control` keeps a response out of shared caches. */
export function isPrivate(cacheControl: string | undefined): boolean {
  return /private|no-store/i.test(cacheControl ?? "");
}

/** Joins two `Vary` values, naming no field twice. */
export function mergeVary(first: string | undefined, second: string): string {
  if (!first) return second;
  const known = first.toLowerCase().split(/\s*,\s*/);
  if (known.includes("*")) return first;
  const added = second.split(/\s*,\s*/).filter((name) => !known.includes(name.toLowerCase()));
  return [first, ...added].join(", ");
}
