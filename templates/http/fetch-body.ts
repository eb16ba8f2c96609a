import { tryOrUndefined } from "../host.ts";
import type { Bytes } from "../types.ts";
import { largeBodySize, pieceSize } from "./bodies.ts";
import type { ReplyBody, ReplyHeaders } from "./messages.ts";

/** A stream costs a server more time than an array, so a body of up to 2 MiB is copied. */
const largestWholeBody = 2097152;

/**
 * Bun copies an array for each `Response`, but shares a `Blob`. Before version 1.4, it can send too
 * much of a `Blob` that was sliced.
 */
export function packForHost(bytes: Bytes): ReplyBody {
  const { Bun } = Object(globalThis);
  const isShared = bytes.length > largeBodySize && Bun?.semver?.satisfies(Bun.version, ">=1.4");
  return isShared ? new Blob([bytes]) : bytes;
}

/** A stream of copies, which the reader may change. It is `undefined` if `Response` takes none. */
function streamOfPieces(bytes: Bytes, size: number): ReadableStream | undefined {
  // A polyfill such as node-fetch would send a stream's name as text.
  const probe = new ReadableStream();
  if (new Response(probe).body !== probe) return undefined;
  let sent = 0;
  return new ReadableStream({
    type: "bytes",
    pull(controller) {
      // The last byte goes alone. Otherwise the client can leave while the server waits for a drain.
      const end = Math.max(sent + 1, Math.min(sent + size, bytes.length - 1));
      controller.enqueue(new Uint8Array(bytes.subarray(sent, end)));
      sent = end;
      if (sent < bytes.length) return;
      controller.close();
      Object(controller).byobRequest?.respond(0);
    },
  });
}

/**
 * Whether later middleware may compress the response. Express's `compression` would leak a listener
 * for each piece of a stream, and Node would then warn.
 */
function mayBeCompressedLater(request: Request, headers: ReplyHeaders): boolean {
  return (
    /gzip|br/.test(request.headers.get("accept-encoding") ?? "") &&
    /^text|json|xml|wasm|otf|ttf/.test(headers["content-type"] ?? "") &&
    !(headers["content-encoding"] ?? headers["content-range"])
  );
}

/** What to give `new Response`, so that a slow client does not cost a copy of a large body. */
export function responseBody(
  request: Request,
  headers: ReplyHeaders,
  body: ReplyBody,
): ReplyBody | ReadableStream {
  if (!("buffer" in body)) {
    // Bun keeps this listener, and so the `Blob`, alive until the response ends. Until then,
    // `createBodyTracker` can give the same `Blob` to other responses.
    request.signal?.addEventListener("abort", () => body);
    return body;
  }
  if (body.length <= pieceSize) return body;
  // Node and Deno keep a stream's Content-Length. Bun and workerd, which imitate Node, drop it.
  const { process, Bun, Deno, FixedLengthStream: workerd } = Object(globalThis);
  if (!process?.versions?.node || Bun || workerd) return body;
  // A request with no Host may be HTTP/2, where Node limits the writes that are under way.
  const mayBeHttp2 = !Deno && !request.headers.get("host");
  // An adapter may add a Host, but browsers use HTTP/2 only with TLS.
  const hasTls = request.url.startsWith("https:");
  if (!mayBeHttp2 && body.length <= (hasTls ? largeBodySize : largestWholeBody)) return body;
  if (!mayBeHttp2 && !Deno && mayBeCompressedLater(request, headers)) return body;
  // Large pieces save time, but with TLS and on Deno a stalled client holds several copies of one.
  const size = mayBeHttp2 ? pieceSize : (hasTls || Deno ? 32 : 256) * 1024;
  return tryOrUndefined(() => streamOfPieces(body, size)) ?? body;
}
