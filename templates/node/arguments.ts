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

export function toNodeOptions(given: unknown): NodeOptions {
  const options: NodeOptions = typeof given === "string" ? { encoding: given } : Object(given);
  const { encoding } = options;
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

/** Reads the arguments of `read` that follow the descriptor, in any of their forms. */
export function toReadRequest(args: unknown[]): {
  buffer: unknown;
  into: Uint8Array;
  position: number | undefined;
} {
  const [first, offset, length, position] = args;
  const hasBuffer = ArrayBuffer.isView(first) || typeof (first ?? {}) !== "object";
  const rest = typeof offset === "object" && offset ? offset : { offset, length, position };
  const request = Object(hasBuffer ? { ...rest, buffer: first } : first);
  const buffer = request.buffer ?? builtin("buffer").Buffer.alloc(16384);
  const bytes = toByteView(buffer);
  const start = request.offset ?? 0;
  const count = request.length ?? bytes.length - start;
  const at = Number(request.position ?? -1);
  const fits = start >= 0 && count >= 0 && (count === 0 || start + count <= bytes.length);
  if (!fits || at < -1 || ![start, count, at].every(Number.isInteger)) {
    rejectArgument("OUT_OF_RANGE", "The offset, length or position is out of range");
  }
  return { buffer, into: bytes.subarray(start, start + count), position: at < 0 ? undefined : at };
}
