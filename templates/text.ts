import { tryOrUndefined } from "./host.ts";
import type { Bytes } from "./types.ts";

/** Does what `TextDecoder` does, for a host that has nothing but the language. */
function decodeAsUri(bytes: Bytes): string {
  const escaped = Array.from(bytes, (it) => (it < 16 ? "%0" : "%") + it.toString(16)).join("");
  // One character, or as much of one as is valid.
  const character =
    /%(c[^01]|d.)%[89ab].|%e(0%[ab]|d%[89]|[^0d]%[89ab]).(%[89ab].)?|%f(0%[9ab]|4%8|[123]%[89ab]).(%[89ab].)?(%[89ab].)?|%../g;
  return escaped.replace(
    character,
    (it) => tryOrUndefined(() => decodeURIComponent(it)) ?? "\ufffd",
  );
}

/** Decodes UTF-8, and keeps a byte order mark. */
export function decodeText(bytes: Bytes): string {
  return (
    tryOrUndefined(() => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes)) ??
    tryOrUndefined(() => Object(globalThis).Buffer.from(bytes).toString()) ??
    decodeAsUri(bytes)
  );
}
