import { builtin } from "./builtins.ts";
import { failLikeNode, rejectArgument } from "./errors.ts";

/** The options of `node:fs` that make a difference to a read-only filesystem. */
export interface NodeOptions {
  encoding?: string | null | undefined;
  flag?: unknown;
  flags?: unknown;
  bigint?: boolean;
  throwIfNoEntry?: boolean;
  withFileTypes?: boolean;
  recursive?: boolean;
  signal?: { aborted: boolean; reason?: unknown };
}

export function expectInteger(
  value: unknown,
  name: string,
  least: number,
  most: number = Number.MAX_SAFE_INTEGER,
): number {
  if (typeof value !== "number") rejectArgument("INVALID_ARG_TYPE", `The ${name} must be a number`);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  return rejectArgument("OUT_OF_RANGE", `The ${name} must be an integer from ${least} to ${most}`);
}

export function expectDescriptor(fd: unknown): number {
  return expectInteger(fd, "fd", 0, 0x7fffffff);
}

export function toNodeOptions(given: unknown): NodeOptions {
  if (typeof given === "number" || typeof given === "boolean") {
    rejectArgument("INVALID_ARG_TYPE", "The options must be a string or an object");
  }
  const options: NodeOptions = typeof given === "string" ? { encoding: given } : Object(given);
  const { encoding, signal } = options;
  if (signal !== undefined && !("aborted" in Object(signal))) {
    rejectArgument("INVALID_ARG_TYPE", "The signal must be an AbortSignal");
  }
  if (encoding && encoding !== "buffer" && !builtin("buffer").Buffer.isEncoding(encoding)) {
    rejectArgument("INVALID_ARG_VALUE", `The encoding "${encoding}" is unknown`);
  }
  return options;
}

export function toPathText(given: unknown): string {
  let path = given;
  if (Object(given).href && Object(given).protocol) {
    path = builtin("url").fileURLToPath(Object(given).href);
  } else if (ArrayBuffer.isView(given)) {
    path = builtin("buffer").Buffer.from(toByteView(given)).toString();
  }
  if (typeof path !== "string") {
    rejectArgument("INVALID_ARG_TYPE", "The path must be a string, a Buffer or a URL");
  }
  if (path.includes("\0")) rejectArgument("INVALID_ARG_VALUE", "The path must hold no null byte");
  return path;
}

export function toByteView(view: unknown): Uint8Array {
  if (ArrayBuffer.isView(view))
    return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  return rejectArgument("INVALID_ARG_TYPE", "The buffer must be a Buffer, TypedArray or DataView");
}

/** A name, a path or a file's contents in the encoding that was asked for. */
export function inEncoding(content: string | Uint8Array, encoding: string): unknown {
  if (typeof content === "string" && encoding === "utf8") return content;
  const { Buffer } = builtin("buffer");
  const bytes =
    typeof content === "string"
      ? Buffer.from(content)
      : Buffer.from(content.buffer, content.byteOffset, content.length);
  return encoding === "buffer" ? bytes : bytes.toString(encoding as "utf8");
}

export function refuseWritingFlags(flags: unknown, path: unknown): void {
  const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = builtin("fs").constants;
  const text = typeof flags === "number" ? "r" : String(flags ?? "r");
  if (!/^s?[rwa]s?\+?$|^(x[wa]|[wa]x)\+?$/.test(text)) {
    rejectArgument("INVALID_ARG_VALUE", `The flags "${text}" are unknown`);
  }
  if (/[wa+]/.test(text) || Number(flags) & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)) {
    failLikeNode("EROFS", "open", path);
  }
}

/** Reads the arguments of `read` that follow the descriptor, in any of its overloads. */
export function toReadRequest(args: unknown[]): {
  buffer: unknown;
  into: Uint8Array;
  position: number | undefined;
} {
  const [first, offset, length, position] = args;
  const isOptions = typeof (first ?? {}) === "object" && !ArrayBuffer.isView(first);
  const rest = typeof offset === "object" && offset ? offset : { offset, length, position };
  const request = Object(
    isOptions && offset === undefined ? first : { ...rest, buffer: first ?? null },
  );
  const { buffer = builtin("buffer").Buffer.alloc(16384) } = request;
  const bytes = toByteView(buffer);
  const start = expectInteger(request.offset ?? 0, "offset", 0);
  const room = bytes.length - start;
  const count = expectInteger((request.length ?? room) | 0, "length", 0, Math.max(room, 0));
  const given = request.position ?? -1;
  const at = expectInteger(typeof given === "bigint" ? Number(given) : given, "position", -1);
  return { buffer, into: bytes.subarray(start, start + count), position: at < 0 ? undefined : at };
}
