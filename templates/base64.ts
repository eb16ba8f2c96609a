import type { Bytes } from "./types.ts";

/** A plain array with a buffer of its own. Node's `Buffer`s may share theirs. */
export function ownBytes(bytes: Bytes): Bytes {
  return new Uint8Array(bytes.length === bytes.buffer.byteLength ? bytes.buffer : bytes);
}

export function decodeBase64(text: string): Bytes {
  const host = globalThis as unknown as {
    Uint8Array: { fromBase64?(text: string): Bytes };
    Buffer?: { from(text: string, encoding: "base64"): Bytes };
  };
  if (host.Uint8Array.fromBase64) return host.Uint8Array.fromBase64(text);
  if (host.Buffer) return ownBytes(host.Buffer.from(text, "base64"));
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
