import { closeSync, openSync, readSync } from "node:fs";
import { unlessMissing } from "../../base/errors.ts";

/** The longest piece that can be compared. */
export const PIECE_BYTES: number = 2 ** 16;
const scratch = Buffer.allocUnsafeSlow(2 * PIECE_BYTES);

/** Compares new text with an existing file, piece by piece. */
export class Comparison {
  #fd: number | undefined;
  #position = 0;
  readonly #ignoresLineEndings: boolean;

  constructor(file: string, ignoresLineEndings: boolean) {
    this.#ignoresLineEndings = ignoresLineEndings;
    this.#fd = unlessMissing(() => openSync(file, "r"));
  }

  /** The result is good until the next read. */
  #read(position: number, length: number): Buffer {
    const count = this.#fd === undefined ? 0 : readSync(this.#fd, scratch, 0, length, position);
    return scratch.subarray(0, count);
  }

  /** Whether the file goes on with `piece`, whose lines end in LF. If so, moves past it. */
  continuesWith(piece: Buffer): boolean {
    if (this.#read(this.#position, piece.length).equals(piece)) {
      this.#position += piece.length;
      return true;
    }
    if (!this.#ignoresLineEndings) return false;
    const old = this.#read(this.#position, piece.length * 2);
    let at = 0;
    for (const byte of piece) {
      if (byte === 0x0a && old[at] === 0x0d) at++;
      if (old[at++] !== byte) return false;
    }
    this.#position += at;
    return true;
  }

  isAtEnd(): boolean {
    return this.#fd !== undefined && this.#read(this.#position, 1).length === 0;
  }

  /** The part of the file that has matched so far. */
  *matched(): Iterable<Buffer> {
    for (let at = 0; at < this.#position; at += PIECE_BYTES) {
      const length = Math.min(PIECE_BYTES, this.#position - at);
      const piece = this.#read(at, length);
      if (piece.length < length) throw new Error("another program changed it meanwhile");
      yield piece;
    }
  }

  close(): void {
    if (this.#fd !== undefined) closeSync(this.#fd);
    this.#fd = undefined;
  }
}
