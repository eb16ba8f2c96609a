import { toNodeOptions, toPathText } from "./arguments.ts";
import { type Builtins, builtin } from "./builtins.ts";
import { failLikeNode, rejectArgument } from "./errors.ts";
import { withCallback } from "./forms.ts";
import type { NodeOperations } from "./operations.ts";

type Done = (error?: Error | null) => void;

export function createNodeReadStream(
  operations: NodeOperations,
  path: unknown,
  options: unknown,
): InstanceType<Builtins["stream"]["Readable"]> {
  const settings = Object(toNodeOptions(options));
  const { start, end = Infinity, autoClose = true, highWaterMark = 65536 } = settings;
  const isPosition = (it: number) => Number.isInteger(it) && it >= 0;
  if (!isPosition(start ?? 0) || (end !== Infinity && !isPosition(end - (start ?? 0)))) {
    rejectArgument("OUT_OF_RANGE", "The start or the end is out of range");
  }
  const fd: number | null = Object(settings.fd).fd ?? settings.fd ?? null;
  const state = {
    fd,
    path: fd === null ? toPathText(path) : undefined,
    bytesRead: 0,
    pending: fd === null,
  };

  function open(): unknown[] {
    stream.fd = operations.open(path, settings.flags);
    stream.pending = false;
    stream.emit("open", stream.fd);
    stream.emit("ready");
    return [];
  }

  function readChunk(size: number): unknown[] {
    const position = (start ?? 0) + stream.bytesRead;
    const chunk = builtin("buffer").Buffer.alloc(Math.min(size || 1, end + 1 - position));
    const count = operations.read(stream.fd, chunk, {
      position: start === undefined ? -1 : position,
    });
    stream.bytesRead += count;
    return [count > 0 ? chunk.subarray(0, count) : null];
  }

  const readable: InstanceType<Builtins["stream"]["Readable"]> = new (builtin("stream").Readable)({
    highWaterMark,
    encoding: settings.encoding ?? undefined,
    signal: settings.signal,
    emitClose: settings.emitClose ?? true,
    autoDestroy: autoClose,
    construct: (done: Done) => void (fd === null ? withCallback(open)(done) : done()),
    read(size: number) {
      withCallback(() => readChunk(size))((error: Error | null, chunk: unknown) =>
        error ? stream.destroy(error) : stream.push(chunk),
      );
    },
    destroy(error: Error | null, done: Done) {
      if (stream.fd === null) done(error);
      else withCallback(() => [operations.close(stream.fd)])(() => done(error));
      stream.fd = null;
    },
  });
  const stream = Object.assign(readable, state, {
    close(callback?: Done): void {
      if (callback) builtin("stream").finished(readable, () => callback());
      readable.destroy();
    },
  });
  return stream;
}

/** A stream that fails with `EROFS`, as Node's does on a read-only disk. */
export function createRefusingStream(path: unknown): object {
  const refuse = withCallback(() => failLikeNode("EROFS", "open", path));
  return new (builtin("stream").Writable)({ construct: (done: Done) => void refuse(done) });
}
