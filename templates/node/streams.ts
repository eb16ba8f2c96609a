// Node's own ReadStream could take our functions, but graceful-fs patches it to open the real disk.
import { expectDescriptor, expectInteger, toNodeOptions, toPathText } from "./arguments.ts";
import { withCallback } from "./async.ts";
import { type Builtins, builtin } from "./builtins.ts";
import { failLikeNode } from "./errors.ts";
import type { NodeOperations } from "./operations.ts";

type StreamCallback = (error?: Error | null) => void;

/** Works with `new`, without it, and applied to an object, as libraries expect of Node's own. */
export type StreamClass = (path: unknown, options?: unknown) => FileStream;

type FileStream = InstanceType<Builtins["stream"]["Readable"]> & {
  fd: number | null;
  bytesRead: number;
};

/** `prepare` gives a new stream its fields, and returns the options for `base`. */
function defineStream(
  base: "Readable" | "Writable",
  prepare: (stream: FileStream, path: unknown, options: unknown) => object,
): StreamClass {
  const Base = builtin("stream")[base];
  function Stream(this: unknown, path: unknown, options?: unknown): FileStream {
    const stream = this instanceof Stream ? this : Object.create(Stream.prototype);
    Reflect.apply(Base, stream, [prepare(stream, path, options)]);
    return stream;
  }
  Object.setPrototypeOf(Stream.prototype, Base.prototype);
  Stream.prototype.close = function (this: FileStream, callback?: StreamCallback) {
    if (typeof callback === "function") builtin("stream").finished(this, callback);
    this.destroy();
  };
  return Object.setPrototypeOf(Stream, Base);
}

export function defineReadStream(operations: NodeOperations): StreamClass {
  return defineStream("Readable", (stream, given, options) => {
    const settings = Object(toNodeOptions(options));
    const {
      start,
      end = Infinity,
      flags = "r",
      autoClose = true,
      highWaterMark = 65536,
    } = settings;
    if (start !== undefined) expectInteger(start, "start", 0);
    if (end !== Infinity) expectInteger(end, "end", start ?? 0);
    const handle = settings.fd instanceof builtin("events") ? settings.fd : undefined;
    const fd = handle?.fd ?? settings.fd ?? null;
    if (fd === null) {
      const text = toPathText(given);
      Object.assign(stream, { path: ArrayBuffer.isView(given) ? given : text, flags });
    } else expectDescriptor(fd);
    Object.assign(stream, { fd, start, end, autoClose, bytesRead: 0 });
    Object.defineProperty(stream, "pending", { get: () => stream.fd === null });
    handle?.on("close", () => stream.destroy());

    function construct(done: StreamCallback): void {
      // A signal that was already aborted has closed the stream by now.
      if (fd !== null || stream.closed) return void done();
      withCallback(() => [operations.open(given, flags)])((error: Error | null, opened: number) => {
        if (!error) stream.fd = opened;
        done(error);
        if (error) return;
        stream.emit("open", opened);
        stream.emit("ready");
      });
    }

    function readChunk(size: number): Uint8Array | null {
      const { Buffer } = builtin("buffer");
      const position = (start ?? 0) + stream.bytesRead;
      const chunk = Buffer.alloc(Math.min(size || 1, end + 1 - position));
      const count = operations.read(stream.fd, chunk, {
        position: start === undefined ? -1 : position,
      });
      stream.bytesRead += count;
      if (count === 0) return null;
      // A short chunk is copied, so that it does not keep the whole buffer alive.
      return count < chunk.length ? Buffer.alloc(count, chunk) : chunk;
    }

    function read(size: number): void {
      withCallback(() => [readChunk(size)])((error: Error | null, chunk: unknown) => {
        if (stream.destroyed) return;
        if (!error) stream.push(chunk);
        else if (autoClose) stream.destroy(error);
        else stream.emit("error", error);
      });
    }

    function destroy(error: Error | null, done: StreamCallback): void {
      const finish = (closeError?: Error | null) => done(error ?? closeError);
      if (stream.fd === null) finish();
      else if (handle) handle.close().then(finish, finish);
      else withCallback(() => [operations.close(stream.fd)])(finish);
      stream.fd = null;
    }

    return { ...settings, highWaterMark, autoDestroy: autoClose, construct, read, destroy };
  });
}

/** Its streams fail with `EROFS`, as Node's do on a read-only disk. */
export function defineWriteStream(): StreamClass {
  return defineStream("Writable", (_, path) => {
    const refuse = withCallback(() => failLikeNode("EROFS", "open", path));
    return { construct: (done: StreamCallback) => refuse(done) };
  });
}
