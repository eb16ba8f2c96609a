import { tryOrUndefined } from "../host.ts";
import type { FileSystem } from "../types.ts";
import { toPathText } from "./arguments.ts";
import { type AnyFunction, withCallback, withPromise } from "./async.ts";
import { builtin, expectFileSystem } from "./builtins.ts";
import { openNodeDir } from "./dir.ts";
import { failLikeNode } from "./errors.ts";
import { openNodeFileHandle, readWithBuffer } from "./file-handle.ts";
import { createNodeOperations, type NodeOperations } from "./operations.ts";
import { defineReadStream, defineWriteStream } from "./streams.ts";
import type { NodeFs } from "./types.ts";

const writingFunctions = `appendFile chmod chown copyFile cp fchmod fchown ftruncate
  futimes lchmod lchown link lutimes mkdir mkdtemp mkdtempDisposable rename rm rmdir symlink
  truncate unlink utimes write writeFile writev`;

/** The callback version of a function with one result. */
function callbackify(operation: AnyFunction): AnyFunction {
  return withCallback((...args) => [operation(...args)]);
}

function refusal(code: string, name: string): AnyFunction {
  return (path) => failLikeNode(code, name, path);
}

/** Gives `ours` the classes and constants of `real`, and a refusal for each function it lacks. */
function fillMissingFrom(real: object, ours: Record<string, unknown>): object {
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(real))) {
    if (name in ours || !/^[a-z]|^(Stats|Dirent|Dir)$/.test(name)) continue;
    if (typeof value === "function")
      ours[name] = /^[a-z]/.test(name) ? refusal("ENOSYS", name) : value;
  }
  const { constants } = builtin("fs");
  const { F_OK, R_OK, W_OK, X_OK } = constants;
  return Object.assign(ours, { constants, F_OK, R_OK, W_OK, X_OK });
}

/** The functions whose callback version is not just the synchronous one with a callback added. */
function irregularFunctions(operations: NodeOperations): Record<string, AnyFunction> {
  const promisified = (callbackVersion: AnyFunction, promiseVersion: AnyFunction) =>
    Object.assign(callbackVersion, {
      [Symbol.for("nodejs.util.promisify.custom")]: withPromise(promiseVersion),
    });
  const existsSync = (path: unknown) => tryOrUndefined(() => operations.stat(path)) !== undefined;
  const read = (fd: unknown, ...request: unknown[]) => readWithBuffer(operations, fd, request);
  const readv = (fd: unknown, buffers: unknown, at: unknown) => ({
    bytesRead: operations.readv(fd, buffers, at),
    buffers,
  });
  const close = callbackify(operations.close);
  // Unlike `realpath.native`, Node's `realpath` resolves `..` and a trailing slash as text first.
  function realpath(path: unknown, options?: unknown): unknown {
    const tidy = builtin("path").posix.normalize(toPathText(path));
    return operations.realpath(tidy.replace(/(.)\/$/, "$1"), options);
  }
  return {
    realpathSync: Object.assign(realpath, { native: operations.realpath }),
    realpath: Object.assign(callbackify(realpath), { native: callbackify(operations.realpath) }),
    existsSync,
    exists: promisified((path, callback) => {
      // The callback of `exists` takes no error.
      const answer = (_: null, found: boolean) => (callback as AnyFunction)(found);
      callbackify(existsSync)(path, typeof callback === "function" ? answer : callback);
    }, existsSync),
    read: promisified(
      withCallback((fd, ...request) => Object.values(read(fd, ...request))),
      read,
    ),
    readv: promisified(
      withCallback((fd, buffers, at) => Object.values(readv(fd, buffers, at))),
      readv,
    ),
    close: (fd, callback) => close(fd, callback ?? (() => {})),
  };
}

/**
 * A read-only object shaped like `node:fs`, for libraries that take one. Relative paths start at
 * the root of `fs`. Writing fails with `EROFS`, and no real file is read or written.
 *
 * @example
 * await glob("views/*.ejs", { fs: toNodeFs(assets), cwd: "/" });
 */
export function toNodeFs(fs: FileSystem): NodeFs {
  expectFileSystem(fs, "toNodeFs");
  const operations = createNodeOperations(fs);
  const regular: Record<string, AnyFunction> = {
    ...operations,
    readdir: (path, options) => operations.readdir(path, options),
    opendir: (path, options) => openNodeDir(operations, path, options),
  };
  for (const name of writingFunctions.split(/\s+/)) regular[name] = refusal("EROFS", name);

  const functions: Record<string, unknown> = {};
  const promises: Record<string, unknown> = {};
  for (const [name, operation] of Object.entries(regular)) {
    functions[name] = callbackify(operation);
    functions[`${name}Sync`] = operation;
    promises[name] = withPromise(operation);
  }
  const streams = { ReadStream: defineReadStream(operations), WriteStream: defineWriteStream() };
  const open = withPromise((path, flags) => openNodeFileHandle(operations, streams, path, flags));
  return fillMissingFrom(builtin("fs"), {
    ...functions,
    ...irregularFunctions(operations),
    ...streams,
    createReadStream: streams.ReadStream,
    createWriteStream: streams.WriteStream,
    promises: fillMissingFrom(builtin("fs").promises, { ...promises, open }),
  }) as NodeFs;
}
