import type { Stats } from "../types.ts";
import { type Incoming, isPrivate, mergeVary, type ReplyHeaders } from "./messages.ts";
import { checkCacheControl, checkHeaders } from "./options.ts";
import type { HandlerOptions } from "./types.ts";

/** Why a file is being sent, which decides its status and caching. */
export type Role = "file" | "fingerprinted" | "fallback" | "notFound";

/** The headers whose default gives way to what earlier middleware has set. */
export const overridable: string[] = [
  "accept-ranges",
  "content-encoding",
  "content-type",
  "etag",
  "last-modified",
  "x-content-type-options",
];

/** `set` is what the `headers` option or earlier middleware gave, and `chosen` the `cacheControl`. */
function cachingFor(
  request: Incoming,
  role: Role,
  set: string | undefined,
  chosen: string | undefined,
): string {
  const policy = set ?? chosen ?? "no-cache";
  if (role === "fingerprinted" && set === undefined) {
    // `public` would let shared caches keep what belongs to one user.
    const isPersonal =
      isPrivate(chosen) || request.header("authorization") || request.earlier?.["set-cookie"];
    return `${isPersonal ? "private" : "public"}, max-age=31536000, immutable`;
  }
  const mustNotLast = role === "notFound" || (role === "fallback" && /immutable/i.test(policy));
  if (!mustNotLast || /no-store/i.test(policy)) return policy;
  return isPrivate(policy) ? "private, no-cache" : "no-cache";
}

/** Gives a file's headers. The options beat earlier middleware, and both beat the defaults. */
export function createDescriber({
  cacheControl,
  headers: extra,
}: HandlerOptions): (request: Incoming, stats: Stats, role: Role) => ReplyHeaders {
  const fixed = typeof extra === "function" ? {} : checkHeaders(extra);
  return (request, stats, role) => {
    const given = typeof extra === "function" ? checkHeaders(extra(stats)) : fixed;
    const chosen =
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
    for (const name of overridable) {
      const value = earlier[name];
      if (value) headers[name] = value;
    }
    Object.assign(headers, given);
    const before = earlier["cache-control"];
    const byOptions = given["cache-control"] ?? (chosen === undefined ? before : undefined);
    headers["cache-control"] = cachingFor(
      request,
      role,
      isPrivate(before) ? before : byOptions,
      chosen,
    );
    if (role === "fallback")
      headers.vary = mergeVary(headers.vary, "Accept, Sec-Fetch-Dest, Sec-Fetch-Mode, Referer");
    return headers;
  };
}
