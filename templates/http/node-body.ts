import { tryOrUndefined } from "../host.ts";
import type { Bytes } from "../types.ts";
import { largeBodySize, pieceSize } from "./bodies.ts";

interface NodeStream {
  write(chunk: Bytes, ...rest: unknown[]): boolean;
  once(event: "drain", listener: () => void): unknown;
  _writev: unknown;
}

const splitStreams = /* @__PURE__ */ new WeakSet<NodeStream>();

/** From now on, `stream` sends a chunk of more than `limit` bytes a piece at a time. */
function splitLargeWrites(stream: NodeStream, limit: number): void {
  if (splitStreams.has(stream)) return;
  splitStreams.add(stream);
  const { write, _writev } = stream;
  stream.write = (chunk, ...rest) => {
    if (!chunk?.subarray || chunk.length <= limit) return write.call(stream, chunk, ...rest);
    // Without `_writev`, a stream finishes each write before it starts the next.
    stream._writev = null;
    stream.once("drain", () => Object.assign(stream, { _writev }));
    // Each piece that waits takes a little memory, so there are at most about 2,000.
    const size = Math.max(pieceSize, chunk.length >>> 11);
    let start = 0;
    for (; start + size < chunk.length; start += size)
      write.call(stream, chunk.subarray(start, start + size));
    return write.call(stream, chunk.subarray(start), ...rest);
  };
}

/**
 * What to give `response.end`, so that a slow client does not cost a copy of a large body.
 *
 * TLS encrypts a whole write at once, and HTTP/2 refuses new requests while a connection has 10 MB
 * of writes under way, so both need pieces. The body is split by the stream below the response,
 * because frameworks, and code that wraps `end`, expect the response to end at once and in one call.
 */
export function prepareForNode(request: object, body: Bytes): Bytes {
  const { httpVersionMajor, stream: http2Stream, socket } = Object(request);
  const isHttp2 = httpVersionMajor === 2;
  const [stream, limit] = isHttp2 ? [http2Stream, pieceSize] : [socket, largeBodySize];
  // Mocks and serverless adapters have no real stream.
  if (body.length <= limit || !("_writev" in Object(stream))) return body;
  // Deno's TLS socket never finishes a response that was split.
  if (isHttp2 || (socket.encrypted && !("Deno" in globalThis))) splitLargeWrites(stream, limit);
  // Middleware such as compression copies any array that is not a Buffer.
  return Object(globalThis).Buffer?.from(body.buffer, body.byteOffset, body.length) ?? body;
}

/**
 * Whether a response should end only once `body` has been written. After `end`, Node's
 * `server.close()` drops the connection as idle, and Bun copies all that is unsent. Waiting is safe
 * if `middleware` is the server's only listener and nothing has wrapped `end`, because no other code
 * is then there to find the response open.
 */
export function endsAfterWriting(response: object, body: Bytes, middleware: unknown): boolean {
  // The operating system takes a small body at once.
  if (body.length <= 4 * pieceSize || Object.keys(response).includes("end")) return false;
  // A pipelined response has no socket while it waits for its turn, and Deno would never end it.
  const listeners = tryOrUndefined(() => Object(response).socket.server.listeners("request"));
  return listeners?.length === 1 && listeners[0] === middleware;
}
