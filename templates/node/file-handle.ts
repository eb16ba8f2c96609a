import { toReadRequest } from "./arguments.ts";
import { builtin } from "./builtins.ts";
import { failLikeNode } from "./errors.ts";
import { type AnyFunction, disposable, withPromise } from "./forms.ts";
import type { NodeOperations } from "./operations.ts";
import { createNodeReadStream, createRefusingStream } from "./streams.ts";

/** `read`, with its result in the shape that the promise forms give. */
export function readWithBuffer(
  operations: NodeOperations,
  fd: unknown,
  request: unknown[],
): { bytesRead: number; buffer: unknown } {
  const { buffer, into, position } = toReadRequest(request);
  return { bytesRead: operations.read(fd, into, { position }), buffer };
}

/** What `promises.open` gives. */
export function openNodeFileHandle(
  operations: NodeOperations,
  path: unknown,
  flags: unknown,
): object {
  const handle = { fd: operations.open(path, flags) };
  function close(): void {
    if (handle.fd >= 0) operations.close(handle.fd);
    handle.fd = -1;
  }

  const methods: Record<string, AnyFunction> = {
    close,
    stat: (options) => operations.fstat(handle.fd, options),
    readFile: (options) => operations.readFile(handle.fd, options),
    read: (...request) => readWithBuffer(operations, handle.fd, request),
    readv: (buffers, at) => ({ bytesRead: operations.readv(handle.fd, buffers, at), buffers }),
    sync() {},
    datasync() {},
  };
  for (const name of "appendFile chmod chown truncate utimes write writeFile writev".split(" ")) {
    methods[name] = () => failLikeNode("EROFS", name, path);
  }
  for (const [name, method] of Object.entries(methods)) Object(handle)[name] = withPromise(method);

  const createReadStream = (options?: object) =>
    createNodeReadStream({ ...operations, close }, undefined, { ...options, fd: handle.fd });
  const streams = {
    createReadStream,
    createWriteStream: () => createRefusingStream(path),
    readableWebStream: () =>
      builtin("stream").Readable.toWeb(createReadStream({ autoClose: false })),
    readLines: (options?: object) =>
      builtin("readline").createInterface({
        input: createReadStream(options),
        crlfDelay: Infinity,
      }),
  };
  return disposable(Object.assign(handle, streams), close);
}
