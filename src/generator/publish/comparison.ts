import { closeSync, fstatSync, openSync, readSync, type Stats, statSync } from "node:fs";
import { unlessMissing } from "../../base/errors.ts";

/** The longest piece that can be compared. */
export const PIECE_BYTES: number = 2 ** 16;
const scratch = Buffer.allocUnsafeSlow(2 * PIECE_BYTES);

const [CR, LF, SEMICOLON] = Buffer.from("\r\n;");

const identityOf = (stats: Stats | undefined) => `${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`;

/** Compares new text with an existing file, piece by piece. */
export class Comparison {
  #fd: number | undefined;
  #position = 0;
  readonly #file: string;
  readonly #identity: string;
  readonly #isLenient: boolean;

  /** A lenient comparison accepts what git and formatters do: CRLF, and no `;` at the end of code. */
  constructor(file: string, isLenient: boolean) {
    this.#file = file;
    this.#isLenient = isLenient;
    this.#fd = unlessMissing(() => openSync(file, "r"));
    this.#identity = identityOf(this.#fd === undefined ? undefined : fstatSync(this.#fd));
  }

  /** Whether another file has taken the place of the one that was compared. */
  isReplaced(): boolean {
    return identityOf(statSync(this.#file, { throwIfNoEntry: false })) !== this.#identity;
  }

  /** Gives a view of `scratch`, which the next read overwrites. */
  #read(position: number, length: number): Buffer {
    const count = this.#fd === undefined ? 0 : readSync(this.#fd, scratch, 0, length, position);
    return scratch.subarray(0, count);
  }

  /** Whether the file goes on with `piece`, whose lines end in LF. If so, moves past it. */
  continuesWith(piece: Uint8Array, isCode: boolean): boolean {
    if (this.#read(this.#position, piece.length).equals(piece)) {
      this.#position += piece.length;
      return true;
    }
    if (!this.#isLenient) return false;
    const old = this.#read(this.#position, piece.length * 2);
    let at = 0;
    for (const byte of piece) {
      if (isCode && byte === SEMICOLON && (old[at] === LF || old[at] === CR)) continue;
      if (byte === LF && old[at] === CR) at++;
      if (old[at++] !== byte) return false;
    }
    this.#position += at;
    return true;
  }

  isAtEnd(): boolean {
    return this.#read(this.#position, 1).length === 0;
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
