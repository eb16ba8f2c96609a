import { fail } from "../errors.ts";
import type { FileSystem, Stats } from "../types.ts";
import { type BodyPacker, createBodyLoader, lengthOf } from "./bodies.ts";
import { preconditionStatus, requestedRange } from "./conditions.ts";
import { createHeaderBuilder, type Role } from "./describe.ts";
import { type Incoming, mergeVary, type Reply, textReply } from "./messages.ts";
import { acceptedCodings, type Coding } from "./negotiate.ts";
import type { HandlerOptions } from "./types.ts";

export type FileSender = (request: Incoming, stats: Stats, role: Role) => Reply;

export function createFileSender(
  fs: FileSystem,
  options: HandlerOptions,
  pack?: BodyPacker,
): FileSender {
  const load = createBodyLoader(fs, pack);
  const describe = createHeaderBuilder(options);
  // Accept-Encoding has few distinct values, so remembering the last one saves most of the parsing.
  let lastAccept = "";
  let accepted = acceptedCodings(lastAccept);

  return (request, stats, role) => {
    const isError = role === "notFound" || request.hasPresetStatus;
    const headers = describe(request, stats, isError ? "notFound" : role);
    const isEncoded = headers["content-encoding"] !== undefined;
    const accept = isEncoded ? "" : (request.header("accept-encoding") ?? "");
    if (accept !== lastAccept) accepted = acceptedCodings(accept);
    lastAccept = accept;

    // A .gz file is never encoded again, since some clients would then unpack both layers.
    const isSentAsItIs = isEncoded || options.compress === false || /\.t?gz$/i.test(stats.name);
    function sizeIn(coding: Coding): number | undefined {
      if (coding === "identity") return stats.size;
      if (isSentAsItIs) return undefined;
      return coding === "gzip" ? stats.gzipSize : lengthOf(load(stats, coding));
    }
    // Each coding needs a strong tag of its own, also when earlier middleware has set the ETag. The
    // length tells apart streams that other compressor settings made from the same file.
    const tag = headers.etag ?? (stats.sha256 && `"${stats.sha256.slice(0, 32)}"`);
    function tagIn(coding: Coding): string | undefined {
      if (coding === "identity" || !tag || tag.startsWith("W/")) return tag;
      const suffix = `-${coding}-${sizeIn(coding)}`;
      return tag.endsWith('"') ? `${tag.slice(0, -1)}${suffix}"` : tag + suffix;
    }

    if (sizeIn("gzip") || sizeIn("br")) headers.vary = mergeVary(headers.vary, "Accept-Encoding");
    const refuse = (status: 406 | 412 | 416, more?: Record<string, string>) =>
      textReply(status, { ...(headers.vary && { vary: headers.vary }), ...more });

    const modified = headers["last-modified"];
    const best = accepted.find((it) => sizeIn(it) !== undefined);
    if (!best && !isError) return refuse(406, { vary: mergeVary(headers.vary, "Accept-Encoding") });
    // A range is cut from the identity bytes, and must not be joined to a gzip download. A date is
    // the same for every coding, so If-Range accepts it only from a client that gets identity.
    const validators = () => [tag, best === "identity" ? modified : undefined];
    const range =
      !isError && accepted.includes("identity")
        ? requestedRange(request, stats.size, validators)
        : undefined;
    const coding = range || !best ? "identity" : best;

    if (isError) {
      for (const name of ["accept-ranges", "last-modified"]) delete headers[name];
    } else {
      const etag = tagIn(coding);
      if (etag) headers.etag = etag;
      const status = preconditionStatus(request, etag, modified);
      if (status === 412) return refuse(status);
      if (status === 304) {
        for (const name of ["accept-ranges", "content-type", "content-encoding"])
          delete headers[name];
        return { status, headers };
      }
    }
    if (range && range.start >= range.end) {
      return refuse(416, { "content-range": `bytes */${stats.size}` });
    }

    const status = role === "notFound" ? 404 : range ? 206 : 200;
    if (coding !== "identity") headers["content-encoding"] = coding;
    if (request.method === "HEAD") {
      headers["content-length"] = `${sizeIn(coding)}`;
      return { status, headers };
    }
    const body = load(stats, coding, range) ?? fail("ESTALE", "read", stats.path, "file changed");
    if (range) {
      headers["content-range"] = `bytes ${range.start}-${range.end - 1}/${stats.size}`;
      // If a proxy or later middleware compressed the range, its offsets would be wrong.
      if (request.header("accept-encoding")) headers["cache-control"] += ", no-transform";
    }
    headers["content-length"] = `${lengthOf(body)}`;
    return { status, headers, body };
  };
}
