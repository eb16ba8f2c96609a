import { toByteView, toReadRequest } from "./arguments.ts";
import { type AnyFunction, disposable, withPromise } from "./async.ts";
import { builtin } from "./builtins.ts";
import { failLikeNode } from "./errors.ts";
import type { NodeOperations } from "./operations.ts";
import type { StreamClass } from "./streams.ts";

/** The part of Node's `FileHandle` that its own methods use. `fd` is -1 once it is closed. */
interface NodeFileHandle {
  fd: number;
  close(): Promise<unknown>;
  once(event: "close", listener: () => void): unknown;
}

/** The methods of a `FileHandle` that return a promise, as functions of its descriptor. */
export function handleMethods(
  operations: NodeOperations,
  path: unknown,
): Record<string, AnyFunction> {
  const methods: Record<string, AnyFunction> = {
    stat: operations.fstat,
    readFile: operations.readFile,
    read: (fd, ...request) => readWithBuffer(operations, fd, request),
    readv: (fd, buffers, at) => ({ bytesRead: operations.readv(fd, buffers, at), buffers }),
    sync: operations.fsync,
    datasync: operations.fdatasync,
  };
  for (const name of "appendFile chmod chown truncate utimes write writeFile writev".split(" ")) {
    methods[name] = () => failLikeNode("EROFS", name, path);
  }
  return methods;
}

/** `read`, with its result in the shape that the promise API gives. */
export function readWithBuffer(
  operations: NodeOperations,
  fd: unknown,
  request: unknown[],
): { bytesRead: number; buffer: unknown } {
  const { buffer, into, position } = toReadRequest(request);
  return { bytesRead: operations.read(fd, into, { position }), buffer };
}

/** A byte stream of the rest of the file. As in Node, it ends when the handle is closed. */
function toWebStream(operations: NodeOperations, handle: NodeFileHandle, autoClose: unknown) {
  let isOver = false;
  function end(controller: { close(): void }): void {
    if (isOver) return;
    isOver = true;
    controller.close();
    Object(controller).byobRequest?.respond(0);
  }
  return new ReadableStream({
    type: "bytes",
    autoAllocateChunkSize: 16384,
    start: (controller) => void handle.once("close", () => end(controller)),
    async pull(controller) {
      const request = Object(controller).byobRequest;
      const count = operations.read(handle.fd, toByteView(request.view));
      if (count > 0) request.respond(count);
      else if (autoClose) await handle.close();
      else end(controller);
    },
    async cancel() {
      isOver = true;
      if (autoClose) await handle.close();
    },
  });
}

/** What `promises.open` gives. */
export function openNodeFileHandle(
  operations: NodeOperations,
  streams: { ReadStream: StreamClass; WriteStream: StreamClass },
  path: unknown,
  flags: unknown,
): object {
  const handle = Object.assign(new (builtin("events"))(), {
    fd: operations.open(path, flags),
    close: withPromise(close),
  });
  let hasWebStream = false;

  function close(): void {
    const { fd } = handle;
    if (fd < 0) return;
    handle.fd = -1;
    operations.close(fd);
    handle.emit("close");
  }

  function readableWebStream(options?: { autoClose?: boolean }): object {
    if (handle.fd < 0 || hasWebStream) {
      const error = new Error(`The FileHandle is ${handle.fd < 0 ? "closed" : "locked"}`);
      throw Object.assign(error, { code: "ERR_INVALID_STATE" });
    }
    hasWebStream = true;
    return toWebStream(operations, handle, options?.autoClose);
  }

  for (const [name, method] of Object.entries(handleMethods(operations, path))) {
    Object(handle)[name] = async (...args: unknown[]) =>
      handle.fd < 0 ? failLikeNode("EBADF", name, path) : withPromise(method)(handle.fd, ...args);
  }
  const createReadStream = (options?: object) =>
    streams.ReadStream(undefined, { ...options, fd: handle });
  Object.assign(handle, {
    createReadStream,
    createWriteStream: () => streams.WriteStream(path),
    readableWebStream,
    readLines: (options?: object) =>
      builtin("readline").createInterface({
        input: createReadStream(options),
        crlfDelay: Infinity,
      }),
  });
  return disposable(handle, close);
}
