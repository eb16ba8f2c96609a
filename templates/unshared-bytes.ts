/** A plain array with a buffer of its own. Node's `Buffer`s may share theirs. */
export function unsharedBytes(bytes: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  return new Uint8Array(bytes.length === bytes.buffer.byteLength ? bytes.buffer : bytes);
}
