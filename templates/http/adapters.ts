import type { Bytes, FileSystem } from "../types.ts";
import { overridableHeaders } from "./describe.ts";
import { packForHost, responseBody } from "./fetch-body.ts";
import { isPrivate, mergeVary } from "./messages.ts";
import { serviceWorkerHeader } from "./navigation.ts";
import { endsAfterWriting, prepareForNode } from "./node-body.ts";
import { createResponder } from "./route.ts";
import { earlierStatus } from "./status.ts";
import type { HandlerOptions, Middleware } from "./types.ts";

/**
 * Serves a filesystem on Bun, Deno, workerd, Hono and service workers.
 *
 * @example
 * Bun.serve({ fetch: createHandler(assets, { fallback: "/index.html" }) });
 */
export function createHandler(
  fs: FileSystem,
  options: HandlerOptions = {},
): (request: Request) => Response {
  const respond = createResponder(fs, options, packForHost);
  return (request) => {
    // Cloudflare rewrites Accept-Encoding, and keeps the client's value in `request.cf`.
    const { cf } = request as { cf?: { clientAcceptEncoding?: string } };
    const header = (name: string) =>
      (name === "accept-encoding" ? cf?.clientAcceptEncoding : undefined) ??
      request.headers.get(name) ??
      serviceWorkerHeader(request, name);
    const { status, headers, body } = respond({ method: request.method, url: request.url, header });
    // Without `encodeBody`, workerd compresses an encoded body again. Other runtimes ignore it.
    const init = { status, headers, encodeBody: "manual" as const };
    return new Response(
      body && request.method !== "HEAD" ? responseBody(request, headers, body) : null,
      init,
    );
  };
}

/** The headers that earlier middleware has set, as text, or `undefined` if there are none. */
function earlierHeaders(response: Parameters<Middleware>[1]): Record<string, string> | undefined {
  let found: Record<string, string> | undefined;
  const names: string[] = Object(response).getHeaderNames?.() ?? [
    ...overridableHeaders,
    "cache-control",
    "set-cookie",
    "vary",
  ];
  for (const name of names) {
    const value = response.getHeader(name);
    if (value === undefined || value === null) continue;
    found ??= {};
    found[name] = name === "cache-control" ? [value].flat().join(", ") : `${value}`;
  }
  return found;
}

/**
 * Serves a filesystem on `node:http`, Express, Connect and Fastify.
 *
 * @example
 * app.use("/static", createMiddleware(assets));
 */
export function createMiddleware(fs: FileSystem, options: HandlerOptions = {}): Middleware {
  const respond = createResponder(fs, options);
  return function middleware(request, response, next) {
    const { method = "GET", url = "/" } = request;
    // `originalUrl` is wanted for the mount point that Express cut off. With an empty `baseUrl`
    // there is none, and `originalUrl` differs only if middleware rewrote the URL.
    const originalUrl = request.baseUrl === "" ? undefined : request.originalUrl;
    const header = (name: string) => request.headers[name]?.toString();
    const earlier = earlierHeaders(response);
    const statusCode = earlierStatus(request, response);
    const hasPresetStatus = statusCode >= 300;
    const { status, headers, body, passOn } = respond({
      method,
      url,
      originalUrl,
      header,
      earlier,
      hasPresetStatus,
    });
    if (passOn && next) {
      next();
      return;
    }
    if (earlier) {
      const { vary, "cache-control": before, "content-encoding": encoding } = earlier;
      if (headers.vary) headers.vary = mergeVary(vary, headers.vary);
      // Errors, redirects and listings are never encoded, whatever earlier middleware declared.
      if (encoding && !headers["content-encoding"])
        Object(response).removeHeader?.("content-encoding");
      // Leaving our Cache-Control out keeps an earlier `private` or `no-store` in force.
      if (isPrivate(before) && !headers["cache-control"]?.startsWith(`${before}`))
        delete headers["cache-control"];
    }
    response.writeHead(status === 200 ? statusCode : status, headers);
    const bytes = body && method !== "HEAD" ? prepareForNode(request, body as Bytes) : undefined;
    if (!bytes) response.end();
    else if (!endsAfterWriting(response, bytes, middleware)) response.end(bytes);
    // Code that wraps `write` may never call a callback.
    else if (Object(response).write(bytes) !== false) response.end();
    else Object(response).once("drain", () => response.end());
  };
}
