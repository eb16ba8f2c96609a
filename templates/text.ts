import { fail } from "./errors.ts";
import { tryOrUndefined } from "./host.ts";
import type { Bytes } from "./types.ts";

/** Decodes UTF-8, and keeps a byte order mark. */
export function decodeText(bytes: Bytes): string {
  const escaped = () => Array.from(bytes, (it) => (it < 16 ? "%0" : "%") + it.toString(16));
  return (
    tryOrUndefined(() => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes)) ??
    tryOrUndefined(() => Object(globalThis).Buffer.from(bytes).toString()) ??
    tryOrUndefined(() => decodeURIComponent(escaped().join(""))) ??
    fail("ENOSYS", "read", "text", "the host has no working TextDecoder")
  );
}
