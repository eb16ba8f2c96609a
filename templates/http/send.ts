import { fail } from "../errors.ts";
import type { FileSystem, Stats } from "../types.ts";
import { createBodyLoader } from "./bodies.ts";
import { preconditionStatus, requestedRange } from "./conditions.ts";
import {
  type Incoming,
  isPrivate,
  mergeVary,
  type Reply,
  type ReplyHeaders,
  textReply,
} from "./messages.ts";
import { acceptedCodings, type Coding } from "./negotiate.ts";
import { checkCacheControl, checkHeaders } from "./options.ts";
import type { HandlerOptions } from "./types.ts";

/** Why a file is being sent, which decides its status and caching. */
type Role = "file" | "fingerprinted" | "fallback" | "notFound";

export type FileSender = (request: Incoming, stats: Stats, role: Role) => Reply;

export function createFileSender(fs: FileSystem, options: HandlerOptions): FileSender {
  const load = createBodyLoader(fs);
  const { cacheControl, headers: extra } = options;
  const fixedExtra = typeof extra === "function" ? {} : checkHeaders(extra);
  // Clients send few distinct values, so remembering the last one saves most of the parsing.
  let lastAccept = "";
  let accepted = acceptedCodings(lastAccept);

  function describe(stats: Stats, role: Role): ReplyHeaders {
    const chosen =
      typeof cacheControl === "function" ? checkCacheControl(cacheControl(stats)) : cacheControl;
    const headers = {
      "content-type": stats.contentType ?? "application/octet-stream",
      "cache-control": chosen ?? "no-cache",
      "x-content-type-options": "nosniff",
      ...(typeof extra === "function" ? checkHeaders(extra(stats)) : fixedExtra),
    };
    if (role === "fingerprinted") {
      const scope = isPrivate(headers["cache-control"]) ? "private" : "public";
      headers["cache-control"] = `${scope}, max-age=31536000, immutable`;
    }
    if (
      role === "notFound" ||
      (role === "fallback" && /immutable/i.test(headers["cache-control"]))
    ) {
      headers["cache-control"] = "no-cache";
    }
    return headers;
  }

  function sizeIn(stats: Stats, coding: Coding): number | undefined {
    if (coding === "identity") return stats.size;
    // Some clients unpack an archive that comes with a Content-Encoding once too often.
    if (/\.(t?gz|svgz)$/i.test(stats.name)) return undefined;
    return coding === "gzip" ? stats.gzipSize : load(stats, coding)?.length;
  }

  /** The length tells apart streams that other compressor settings made from the same file. */
  function tagIn(stats: Stats, coding: Coding): string | undefined {
    const suffix = coding === "identity" ? "" : `-${coding}-${sizeIn(stats, coding)}`;
    return stats.sha256 && `"${stats.sha256.slice(0, 32)}${suffix}"`;
  }

  return (request, stats, role) => {
    const accept = request.header("accept-encoding") ?? "";
    if (accept !== lastAccept) accepted = acceptedCodings(accept);
    lastAccept = accept;

    const headers = describe(stats, role);
    if (role === "fallback") {
      headers.vary = mergeVary(headers.vary, "Accept, Sec-Fetch-Dest, Referer");
    }
    if (sizeIn(stats, "gzip") || sizeIn(stats, "br")) {
      headers.vary = mergeVary(headers.vary, "Accept-Encoding");
    }
    const refuse = (status: 406 | 412 | 416, more?: Record<string, string>) =>
      textReply(status, { ...(headers.vary && { vary: headers.vary }), ...more });

    const isError = role === "notFound";
    const time = stats.mtime.getTime();
    const modified = time ? new Date(Math.min(time, Date.now())).toUTCString() : undefined;
    const range =
      !isError && accepted.includes("identity")
        ? requestedRange(request, stats.size, tagIn(stats, "identity"), modified)
        : undefined;
    const best = accepted.find((it) => sizeIn(stats, it) !== undefined);
    if (!best && !isError) return refuse(406, { vary: mergeVary(headers.vary, "Accept-Encoding") });
    const coding = range || !best ? "identity" : best;

    if (!isError) {
      const etag = tagIn(stats, coding);
      if (etag) headers.etag = etag;
      if (modified) headers["last-modified"] = modified;
      const status = preconditionStatus(request, etag, modified);
      if (status === 412) return refuse(status);
      if (status === 304) {
        delete headers["content-type"];
        return { status, headers };
      }
      headers["accept-ranges"] = "bytes";
    }
    if (range && range.start >= range.end) {
      return refuse(416, { "content-range": `bytes */${stats.size}` });
    }

    const status = isError ? 404 : range ? 206 : 200;
    if (coding !== "identity") headers["content-encoding"] = coding;
    if (request.method === "HEAD") {
      headers["content-length"] = `${sizeIn(stats, coding)}`;
      return { status, headers };
    }
    let body = load(stats, coding) ?? fail("ESTALE", "read", stats.path, "file changed");
    if (range) {
      headers["content-range"] = `bytes ${range.start}-${range.end - 1}/${stats.size}`;
      body = body.subarray(range.start, range.end);
    }
    headers["content-length"] = `${body.length}`;
    return { status, headers, body };
  };
}
