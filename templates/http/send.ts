import { fail } from "../errors.ts";
import type { FileSystem, Stats } from "../types.ts";
import { type BodyPacker, createBodyLoader, lengthOf } from "./bodies.ts";
import { preconditionStatus } from "./conditions.ts";
import { createHeaderBuilder, type Role } from "./describe.ts";
import { type Incoming, mergeVary, type Reply, type ReplyHeaders, textReply } from "./messages.ts";
import { type Coding, createCodingParser } from "./negotiate.ts";
import {
  bestCoding,
  chooseRepresentation,
  type Offer,
  type Representation,
} from "./representation.ts";
import type { HandlerOptions } from "./types.ts";

export type FileSender = (request: Incoming, stats: Stats, role: Role) => Reply;

/** The reply that takes the place of a file, if a precondition or a range calls for one. */
function replyInsteadOfFile(
  request: Incoming,
  headers: ReplyHeaders,
  { range, etag }: Representation,
  size: number,
): Reply | undefined {
  const status = preconditionStatus(request, etag, headers["last-modified"]);
  if (status === 304) {
    for (const name of ["accept-ranges", "content-type", "content-encoding"]) delete headers[name];
    return { status, headers };
  }
  const vary = headers.vary ? { vary: headers.vary } : undefined;
  if (status === 412) return textReply(status, vary);
  const isUnsatisfiable = range && range.start >= range.end;
  return isUnsatisfiable
    ? textReply(416, { ...vary, "content-range": `bytes */${size}` })
    : undefined;
}

export function createFileSender(
  fs: FileSystem,
  options: HandlerOptions,
  pack?: BodyPacker,
): FileSender {
  const load = createBodyLoader(fs, pack);
  const describe = createHeaderBuilder(options);
  const parseCodings = createCodingParser();

  function offerOf(stats: Stats, headers: ReplyHeaders, isEncoded: boolean): Offer {
    // A .gz file is never encoded again, since some clients would then unpack both layers.
    const isSentAsItIs = isEncoded || options.compress === false || /\.t?gz$/i.test(stats.name);
    function sizeIn(coding: Coding): number | undefined {
      if (coding === "identity") return stats.size;
      if (isSentAsItIs) return undefined;
      return coding === "gzip" ? stats.gzipSize : lengthOf(load(stats, coding));
    }
    const tag = headers.etag ?? (stats.sha256 && `"${stats.sha256.slice(0, 32)}"`);
    return { size: stats.size, sizeIn, tag, lastModified: headers["last-modified"] };
  }

  function withBody(
    request: Incoming,
    stats: Stats,
    offer: Offer,
    { coding, range }: Representation,
    { status, headers }: Reply,
  ): Reply {
    if (coding !== "identity") headers["content-encoding"] = coding;
    if (request.method === "HEAD") {
      headers["content-length"] = `${offer.sizeIn(coding)}`;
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
  }

  return (request, stats, role) => {
    const isError = role === "notFound" || request.hasPresetStatus;
    const headers = describe(request, stats, isError ? "notFound" : role);
    const isEncoded = headers["content-encoding"] !== undefined;
    const accepted = parseCodings(isEncoded ? "" : (request.header("accept-encoding") ?? ""));
    const offer = offerOf(stats, headers, isEncoded);
    if (offer.sizeIn("gzip") || offer.sizeIn("br"))
      headers.vary = mergeVary(headers.vary, "Accept-Encoding");

    // An error page is always sent, and sent whole.
    if (isError) {
      for (const name of ["accept-ranges", "last-modified"]) delete headers[name];
      const coding = bestCoding(accepted, offer) ?? "identity";
      return withBody(
        request,
        stats,
        offer,
        { coding },
        { status: role === "notFound" ? 404 : 200, headers },
      );
    }
    const chosen = chooseRepresentation(request, accepted, offer);
    if (!chosen) return textReply(406, { vary: mergeVary(headers.vary, "Accept-Encoding") });
    if (chosen.etag) headers.etag = chosen.etag;
    return (
      replyInsteadOfFile(request, headers, chosen, stats.size) ??
      withBody(request, stats, offer, chosen, { status: chosen.range ? 206 : 200, headers })
    );
  };
}
