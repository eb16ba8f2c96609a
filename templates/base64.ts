import { tryOrUndefined } from "./host.ts";

/** A plain array with a buffer of its own. Node's `Buffer`s may share theirs. */
export function unsharedBytes(bytes: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  return new Uint8Array(bytes.length === bytes.buffer.byteLength ? bytes.buffer : bytes);
}

export function decodeBase64(text: string): Uint8Array<ArrayBuffer> {
  const host = Object(globalThis);
  const decoded =
    tryOrUndefined(() => host.Uint8Array.fromBase64?.(text)) ??
    tryOrUndefined(() => unsharedBytes(host.Buffer.from(text, "base64")));
  if (decoded) return decoded;
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
