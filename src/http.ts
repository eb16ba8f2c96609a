export { createHandler, createMiddleware } from "../templates/http/adapters.ts";
export type { HandlerOptions, Middleware } from "../templates/http/types.ts";
export { fingerprint } from "../templates/http/urls.ts";
