import { closeSync, fstatSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import type { Bytes } from "../../templates/types.ts";
import { withPathError } from "../base/errors.ts";
import { UnreadableModule } from "./unreadable.ts";

const LOOKAHEAD = 2 ** 12;
const LONGEST_LINE = 2 ** 20;
/** The buffer for reads. Its length is a multiple of 4, so each piece of a payload is whole base64. */
const scratch = Buffer.allocUnsafeSlow(2 ** 16);

/** Moves forward through a text file of any size, with either kind of line ending. */
export class Cursor {
  readonly file: string;
  readonly #fd: number;
  /** The whole file, when it is the UTF-16 that PowerShell's `>` writes. */
  #decoded: string | undefined;
  /** Text that has been read and not yet consumed, and where in the file it ends. */
  #ahead = "";
  #end = 0;
  #lineNumber = 0;

  constructor(file: string) {
    this.file = file;
    this.#fd = withPathError("MODULE", file, () => {
      if (statSync(file).isFile()) return openSync(file, "r");
      throw new UnreadableModule(file, "is not a file.", "Name a module.");
    });
  }

  *#read(position: number, length: number): Iterable<string> {
    if (this.#decoded !== undefined) return yield this.#decoded.slice(position, position + length);
    for (let done = 0; done < length; done += scratch.length) {
      const wanted = Math.min(scratch.length, length - done);
      const read = () => readSync(this.#fd, scratch, 0, wanted, position + done);
      const count = withPathError("MODULE", this.file, read);
      yield scratch.toString("latin1", 0, count);
      if (count < wanted) return;
    }
  }

  #skipByteOrderMark(): void {
    const [start = ""] = this.#read(0, 3);
    if (start === "\xef\xbb\xbf") this.#end = 3;
    if (!/^(\xff\xfe|\xfe\xff)/.test(start)) return;
    const decoder = new TextDecoder(start.startsWith("\xff") ? "utf-16le" : "utf-16be");
    this.#decoded = withPathError("MODULE", this.file, () =>
      decoder.decode(readFileSync(this.file)),
    );
  }

  #readMore(): boolean {
    const [more = ""] = this.#read(this.#end, LOOKAHEAD);
    this.#ahead += more;
    this.#end += more.length;
    return more.length > 0;
  }

  /** The rest of the line, or `undefined` at the end of the file and for an endless line. */
  line(): string | undefined {
    if (this.#lineNumber++ === 0) this.#skipByteOrderMark();
    let start = "";
    while (!this.#ahead.includes("\n")) {
      start += this.#ahead;
      this.#ahead = "";
      if (start.length > LONGEST_LINE || !this.#readMore()) return undefined;
    }
    const end = this.#ahead.indexOf("\n");
    const line = start + this.#ahead.slice(0, end);
    this.#ahead = this.#ahead.slice(end + 1);
    return line.endsWith("\r") ? line.slice(0, -1) : line;
  }

  /** All that is left, as UTF-8. */
  rest(): Buffer {
    const start = this.#end - this.#ahead.length;
    if (this.#decoded !== undefined) return Buffer.from(this.#decoded.slice(start));
    return withPathError("MODULE", this.file, () => readFileSync(this.#fd)).subarray(start);
  }

  /** The file's size in bytes. */
  size(): number {
    return withPathError("MODULE", this.file, () => fstatSync(this.#fd).size);
  }

  /** Up to `length` bytes from anywhere in the file, in a new array. The cursor stays where it is. */
  bytesAt(position: number, length: number): Bytes {
    const bytes = new Uint8Array(length);
    const read = () => readSync(this.#fd, bytes, 0, length, position);
    return bytes.subarray(0, withPathError("MODULE", this.file, read));
  }

  /** The last `length` characters of the file. */
  tail(length: number): string {
    const size = this.#decoded?.length ?? this.size();
    return [...this.#read(Math.max(size - length, 0), length)].join("");
  }

  /** Consumes `text` if it comes next. */
  take(text: string): boolean {
    if (this.#ahead.length < text.length) this.#readMore();
    const isNext = this.#ahead.startsWith(text);
    if (isNext) this.#ahead = this.#ahead.slice(text.length);
    return isNext;
  }

  /** Steps over characters without reading them. The result reads them, in pieces, until `close`. */
  skip(length: number): () => Iterable<string> {
    const start = this.#end - this.#ahead.length;
    this.#end = Math.max(this.#end, start + length);
    this.#ahead = this.#ahead.slice(length);
    return () => this.#read(start, length);
  }

  close(): void {
    closeSync(this.#fd);
  }

  /** Throws if git has left a conflict in the file. No generated line starts as its marker does. */
  refuseConflict(): void {
    let carried = "\n";
    for (const piece of this.#read(0, this.#decoded?.length ?? this.size())) {
      const text = carried + piece;
      if (text.includes("\n<<<<<<< "))
        throw new UnreadableModule(
          this.file,
          "has a merge conflict.",
          "Resolve the conflicts in your own files, and generate it again.",
        );
      carried = text.slice(-8);
    }
  }

  /** `linesAhead` counts the lines of `rest` that have been read. */
  fail(problem: string, linesAhead = 0): never {
    this.refuseConflict();
    const where = `is damaged or was reformatted: at line ${this.#lineNumber + linesAhead}, ${problem}.`;
    throw new UnreadableModule(this.file, where);
  }
}

export function withCursor<T>(file: string, read: (cursor: Cursor) => T): T {
  const cursor = new Cursor(file);
  try {
    return read(cursor);
  } finally {
    cursor.close();
  }
}
