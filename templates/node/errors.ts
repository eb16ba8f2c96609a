import { fail } from "../errors.ts";
import { builtin } from "./builtins.ts";

const nodeMessages: Record<string, string> = {
  EROFS: "read-only file system",
  EACCES: "permission denied",
  ENOSYS: "function not implemented",
};

/** Throws as `fail` does, with the `errno` that Node adds. */
export function failLikeNode(code: string, syscall: string, path: unknown): never {
  try {
    return fail(code, syscall, String(path), nodeMessages[code]);
  } catch (error) {
    throw Object.assign(Object(error), { errno: -Object(builtin("os").constants.errno)[code] });
  }
}

/** Throws Node's error for a bad argument. `code` comes without its `ERR_`. */
export function rejectArgument(code: string, message: string): never {
  const Kind = code === "OUT_OF_RANGE" ? RangeError : TypeError;
  throw Object.assign(new Kind(message), { code: `ERR_${code}` });
}

export function abortError(signal: { reason?: unknown }): Error {
  const details = { name: "AbortError", code: "ABORT_ERR", cause: signal.reason };
  return Object.assign(new Error("The operation was aborted"), details);
}
