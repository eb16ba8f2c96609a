import type { Stats } from "../types.ts";
import { type Incoming, isPrivate, mergeVary, type ReplyHeaders } from "./messages.ts";
import { navigationHeaders } from "./navigation.ts";
import { checkCacheControl, checkHeaders } from "./options.ts";
import type { HandlerOptions } from "./types.ts";

/** Why a file is being sent, which decides its status and caching. */
export type Role = "file" | "fingerprinted" | "fallback" | "notFound";

/** The headers whose default gives way to what earlier middleware has set. */
export const overridableHeaders: string[] = [
  "accept-ranges",
  "content-encoding",
  "content-type",
  "etag",
  "last-modified",
  "x-content-type-options",
];

/**
 * A file's Cache-Control. `explicit` comes from the `headers` option or earlier middleware, and
 * holds even for a fingerprinted URL. `configured` comes from the `cacheControl` option.
 */
function cachingFor(
  request: Incoming,
  role: Role,
  explicit: string | undefined,
  configured: string | undefined,
): string {
  const policy = explicit ?? configured ?? "no-cache";
  if (role === "fingerprinted" && explicit === undefined) {
    // `public` would let shared caches keep what belongs to one user.
    const isPersonal =
      isPrivate(configured) || request.header("authorization") || request.earlier?.["set-cookie"];
    return `${isPersonal ? "private" : "public"}, max-age=31536000, immutable`;
  }
  // A 404 page or a fallback stands in for a URL that a later release may have.
  const mustRevalidate = role === "notFound" || (role === "fallback" && /immutable/i.test(policy));
  if (!mustRevalidate || /no-store/i.test(policy)) return policy;
  return isPrivate(policy) ? "private, no-cache" : "no-cache";
}

/** Gives a file's headers. The options override earlier middleware, and both override the defaults. */
export function createHeaderBuilder({
  cacheControl,
  headers: extra,
}: HandlerOptions): (request: Incoming, stats: Stats, role: Role) => ReplyHeaders {
  const fixed = typeof extra === "function" ? {} : checkHeaders(extra);
  return (request, stats, role) => {
    const given = typeof extra === "function" ? checkHeaders(extra(stats)) : fixed;
    const configured =
      typeof cacheControl === "function" ? checkCacheControl(cacheControl(stats)) : cacheControl;
    const headers: ReplyHeaders = {
      "content-type": stats.contentType ?? "application/octet-stream",
      "x-content-type-options": "nosniff",
      "accept-ranges": "bytes",
    };
    const time = stats.mtime.getTime();
    if (time) headers["last-modified"] = new Date(Math.min(time, Date.now())).toUTCString();
    if (/\.svgz$/i.test(stats.name)) headers["content-encoding"] = "gzip";

    const { earlier = {} } = request;
    for (const name of overridableHeaders) {
      const value = earlier[name];
      if (value) headers[name] = value;
    }
    Object.assign(headers, given);
    const before = earlier["cache-control"];
    const unlessPrivate = given["cache-control"] ?? (configured === undefined ? before : undefined);
    const explicit = isPrivate(before) ? before : unlessPrivate;
    headers["cache-control"] = cachingFor(request, role, explicit, configured);
    if (role === "fallback") headers.vary = mergeVary(headers.vary, navigationHeaders);
    return headers;
  };
}
