import { closeSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import { attempt, pathError } from "../errors.ts";

const WINDOW_BYTES = 2 ** 16;
const LONGEST_LINE = 2 ** 20;

type ReadRange = (position: number, length: number) => string;

/** Holds no descriptor between reads, so there is nothing to close and no limit to run into. */
function readRange(file: string, position: number, length: number): Buffer {
  const fd = openSync(file, "r");
  try {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, readSync(fd, buffer, 0, length, position));
  } finally {
    closeSync(fd);
  }
}

/** Sees through a byte order mark, and through the UTF-16 that PowerShell's `>` writes. */
function openText(file: string): ReadRange {
  if (!statSync(file).isFile()) throw pathError("MODULE", file, "is not a file. Name a module.");
  const start = readRange(file, 0, 3).toString("hex");
  if (/^(fffe|feff)/.test(start)) {
    const encoding = start.startsWith("ff") ? "utf-16le" : "utf-16be";
    const text = new TextDecoder(encoding).decode(readFileSync(file));
    return (position, length) => text.slice(position, position + length);
  }
  const skipped = start === "efbbbf" ? 3 : 0;
  return (position, length) => readRange(file, skipped + position, length).toString("latin1");
}

/** Moves forward through a text file of any size, with either kind of line ending. */
export class Cursor {
  readonly #file: string;
  readonly #read: ReadRange;
  /** Text that has been read and not yet consumed, and where in the file it ends. */
  #ahead = "";
  #end = 0;
  #lineNumber = 0;

  constructor(file: string) {
    const read = attempt("MODULE", file, () => openText(file));
    this.#file = file;
    this.#read = (position, length) => attempt("MODULE", file, () => read(position, length));
  }

  #readMore(): boolean {
    const more = this.#read(this.#end, WINDOW_BYTES);
    this.#ahead += more;
    this.#end += more.length;
    return more.length > 0;
  }

  /** The rest of the line, or `undefined` at the end of the file and on an endless line. */
  line(): string | undefined {
    this.#lineNumber++;
    let end = this.#ahead.indexOf("\n");
    while (end < 0) {
      if (this.#ahead.length > LONGEST_LINE || !this.#readMore()) return undefined;
      end = this.#ahead.indexOf("\n");
    }
    const line = this.#ahead.slice(0, this.#ahead[end - 1] === "\r" ? end - 1 : end);
    this.#ahead = this.#ahead.slice(end + 1);
    return line;
  }

  /** Consumes `text` if it comes next. */
  take(text: string): boolean {
    if (this.#ahead.length < text.length) this.#readMore();
    const isNext = this.#ahead.startsWith(text);
    if (isNext) this.#ahead = this.#ahead.slice(text.length);
    return isNext;
  }

  /** Steps over characters without reading them. The result reads them. */
  skip(length: number): () => string {
    const start = this.#end - this.#ahead.length;
    this.#end = Math.max(this.#end, start + length);
    this.#ahead = this.#ahead.slice(length);
    return () => this.#read(start, length);
  }

  fail(problem: string): never {
    const where = `is damaged or was reformatted: at line ${this.#lineNumber}, ${problem}.`;
    throw pathError("MODULE", this.#file, `${where} Restore it, or generate it again.`);
  }
}
