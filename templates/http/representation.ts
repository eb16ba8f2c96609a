import { type ByteRange, requestedRange } from "./conditions.ts";
import type { Incoming } from "./messages.ts";
import type { Coding } from "./negotiate.ts";

/** The ways in which a file can be sent. */
export interface Offer {
  size: number;
  /** The file's length in a coding, or `undefined` if it is not offered in that one. */
  sizeIn(coding: Coding): number | undefined;
  /** The ETag of the file's own bytes. */
  tag: string | undefined;
  lastModified: string | undefined;
}

/** The bytes that a response is to hold. */
export interface Representation {
  coding: Coding;
  range?: ByteRange | undefined;
  etag?: string | undefined;
}

/**
 * Each coding needs a strong tag of its own, also when earlier middleware has set the ETag. The
 * length tells apart streams that other compressor settings made from the same file.
 */
function tagIn(coding: Coding, { tag, sizeIn }: Offer): string | undefined {
  if (coding === "identity" || !tag || tag.startsWith("W/")) return tag;
  const suffix = `-${coding}-${sizeIn(coding)}`;
  return tag.endsWith('"') ? `${tag.slice(0, -1)}${suffix}"` : tag + suffix;
}

export function bestCoding(accepted: Coding[], offer: Offer): Coding | undefined {
  return accepted.find((it) => offer.sizeIn(it) !== undefined);
}

/** What to send for a request, or `undefined` if it accepts nothing that is offered. */
export function chooseRepresentation(
  request: Incoming,
  accepted: Coding[],
  offer: Offer,
): Representation | undefined {
  const best = bestCoding(accepted, offer);
  if (!best) return undefined;
  // A range is cut from the identity bytes, and must not be joined to a gzip download. A date is
  // the same for every coding, so If-Range accepts it only from a client that gets identity.
  const validators = () => [offer.tag, best === "identity" ? offer.lastModified : undefined];
  const range = accepted.includes("identity")
    ? requestedRange(request, offer.size, validators)
    : undefined;
  const coding = range ? "identity" : best;
  return { coding, range, etag: tagIn(coding, offer) };
}
