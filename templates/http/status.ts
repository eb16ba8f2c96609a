import type { Middleware } from "./types.ts";

type Exchange = Parameters<Middleware>;

/**
 * Whether the status is the 404 with which Koa starts every response. Nothing public says so. But
 * Koa sets it just before on-finished marks the response, while a logger such as morgan marks the
 * response before a program sets its status. `ctx.status` would also have set `statusMessage`.
 */
function isKoaDefault(request: Exchange[0], response: Exchange[1]): boolean {
  if (response.statusCode !== 404) return false;
  const keys = Object.keys(response);
  if (keys.includes("statusMessage") && Object(response).statusMessage) return false;
  // morgan sets `_startAt`. If it alone waits for the response to finish, Koa does not.
  if (keys.includes("_startAt") && Object(response).__onFinished?.queue?.length === 1) return false;
  const distance = keys.indexOf("__onFinished") - keys.indexOf("statusCode");
  // On HTTP/2 and on Bun the order shows nothing, so `originalUrl` rules out Express and Connect.
  return distance === 1 || (distance > 0 && request.originalUrl === undefined);
}

/** The status that the program set before the middleware ran, or 200. A mock may start with 0. */
export function earlierStatus(request: Exchange[0], response: Exchange[1]): number {
  return isKoaDefault(request, response) ? 200 : response.statusCode || 200;
}
