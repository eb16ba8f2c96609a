import { toNodeOptions, toPathText } from "./arguments.ts";
import { type AnyFunction, disposable, withCallback, withPromise } from "./async.ts";
import { builtin } from "./builtins.ts";
import type { NodeOperations } from "./operations.ts";

/** What `opendir` gives. */
export function openNodeDir(operations: NodeOperations, path: unknown, options: unknown): object {
  const listing = { ...toNodeOptions(options), withFileTypes: true };
  const entries = operations.readdir(path, listing, "opendir").reverse();
  let isClosed = false;

  function readSync(): unknown {
    if (!isClosed) return entries.pop() ?? null;
    throw Object.assign(new Error("Directory handle was closed"), { code: "ERR_DIR_CLOSED" });
  }

  function closeSync(): void {
    readSync();
    isClosed = true;
  }

  async function* iterate(): AsyncIterable<unknown> {
    try {
      for (let entry = readSync(); entry; entry = readSync()) yield entry;
    } finally {
      isClosed = true;
    }
  }

  const withCallbackOrPromise = (action: AnyFunction) => (callback?: unknown) =>
    callback ? withCallback(() => [action()])(callback) : withPromise(action)();
  const dir = {
    path: toPathText(path),
    readSync,
    closeSync,
    read: withCallbackOrPromise(readSync),
    close: withCallbackOrPromise(closeSync),
    entries: iterate,
    [Symbol.asyncIterator]: iterate,
  };
  disposable(dir, () => {
    isClosed = true;
  });
  return Object.setPrototypeOf(dir, builtin("fs").Dir.prototype);
}
