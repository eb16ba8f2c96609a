import { tryOrUndefined } from "./host.ts";
import { unsharedBytes } from "./unshared-bytes.ts";

/** Does what `atob` does, for a host that has nothing but the language. */
function base64ToBinary(text: string): string {
  const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  let bits = 0;
  return text.replace(/./g, (digit, at) => {
    bits = (bits << 6) | digits.indexOf(digit);
    // Each digit but the first of four completes a byte.
    return at % 4 && digit !== "=" ? String.fromCharCode((bits >> (6 - 2 * (at % 4))) & 255) : "";
  });
}

export function decodeBase64(text: string): Uint8Array<ArrayBuffer> {
  const host = Object(globalThis);
  const decoded =
    tryOrUndefined(() => host.Uint8Array.fromBase64?.(text)) ??
    tryOrUndefined(() => unsharedBytes(host.Buffer.from(text, "base64")));
  if (decoded) return decoded;
  const binary: string = host.atob?.(text) ?? base64ToBinary(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
