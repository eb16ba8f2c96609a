import type { FileSystem } from "../types.ts";
import { isPrivate, mergeVary } from "./messages.ts";
import { createResponder } from "./route.ts";
import type { HandlerOptions, Middleware } from "./types.ts";

/** Serves a filesystem on Bun, Deno, workerd, Hono and service workers. */
export function createHandler(
  fs: FileSystem,
  options: HandlerOptions = {},
): (request: Request) => Response {
  const respond = createResponder(fs, options);
  return (request) => {
    // Cloudflare rewrites Accept-Encoding and keeps the client's here.
    const { cf } = request as { cf?: { clientAcceptEncoding?: string } };
    const header = (name: string) =>
      (name === "accept-encoding" ? cf?.clientAcceptEncoding : undefined) ??
      request.headers.get(name) ??
      undefined;
    const { status, headers, body } = respond({ method: request.method, url: request.url, header });
    // Without `encodeBody`, workerd compresses an encoded body again. Other runtimes ignore it.
    const init = { status, headers, encodeBody: "manual" as const };
    return new Response(request.method === "HEAD" ? null : (body ?? null), init);
  };
}

/** Serves a filesystem on `node:http`, Express, Connect and Fastify. */
export function createMiddleware(fs: FileSystem, options: HandlerOptions = {}): Middleware {
  const respond = createResponder(fs, options);
  return (request, response, next) => {
    const { method = "GET", url = "/" } = request;
    // With an empty `baseUrl`, Express has mounted nothing, and any other original was rewritten.
    const originalUrl = request.baseUrl === "" ? undefined : request.originalUrl;
    const header = (name: string) => request.headers[name]?.toString();
    const { status, headers, body, pass } = respond({ method, url, originalUrl, header });
    if (pass && next) {
      next();
      return;
    }
    const { vary } = headers;
    if (vary) headers.vary = mergeVary(response.getHeader("vary")?.toString(), vary);
    if (isPrivate(response.getHeader("cache-control"))) delete headers["cache-control"];
    response.writeHead(status, headers);
    if (body && method !== "HEAD") response.end(body);
    else response.end();
  };
}
