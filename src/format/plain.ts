// A plain module is one constant for each file, then a record of them by path. This file holds
// both the writer and the reader of those:
//
//     const _a_txt_5f2c1e9b7d = `\
//     the text`;
//     const _b_png_0c4d8a61e3 = /* @__PURE__ */ decodeBase64("<base64>");
//     const assets = /* @__PURE__ */ Object.freeze({
//       "/a.txt": _a_txt_5f2c1e9b7d,
//       "/b.png": _b_png_0c4d8a61e3,
//     });
//
// It has no checksums, so that editing one line of an asset changes one line of the module.

import { isUtf8 } from "node:buffer";
import type { Bytes } from "../../templates/types.ts";
import { describeContent } from "../base/content.ts";
import { sha256 } from "../base/hash.ts";
import type { Cursor } from "./cursor.ts";
import { literal } from "./escape.ts";
import { GUARD } from "./layout.ts";
import { base64Pieces, type ModuleRecord, parsePath } from "./records.ts";
import { parseText, renderText } from "./text-literal.ts";

export interface PlainFile {
  path: string;
  /** The name of its constant. */
  binding: string;
  /** `cut` is text that `joinText` puts together. */
  kind: "text" | "cut" | "bytes";
}

/** A constant is named from its path alone, so that adding a file renames no other. */
export function plainBinding(path: string, hash: "short" | "whole" = "short"): string {
  const words = path.replace(/[^a-z\d]+/gi, "_").slice(-40);
  const digits = sha256(Buffer.from(path));
  return `${words.replace(/^_?/, "_")}_${hash === "short" ? digits.slice(0, 10) : digits}`;
}

/** `content` is a string for text. Only TypeScript has a `type`. */
export function* renderPlainFile(
  { binding, kind }: PlainFile,
  content: string | Bytes,
  type: string | undefined,
): Iterable<string | Uint8Array> {
  yield `${GUARD}const ${binding}${type ? `: ${type}` : ""} = `;
  if (typeof content === "string") {
    yield kind === "cut" ? "/* @__PURE__ */ joinText([`\\\n" : "`\\\n";
    yield* renderText(content);
    yield kind === "cut" ? "`]);\n" : "`;\n";
  } else {
    yield '/* @__PURE__ */ decodeBase64("';
    yield* base64Pieces(content);
    yield '");\n';
  }
}

export function renderPlainRecord(files: PlainFile[]): string {
  const lines = files.map(({ path, binding }) => `  ${literal(path)}: ${binding},\n`);
  return `/* @__PURE__ */ Object.freeze({\n${lines.join("")}})`;
}

const constantStart =
  /^const (_\w+)(?:: [\w<>]+)? = (?:(\/\* @__PURE__ \*\/ joinText\(\[)?`\\$|\/\* @__PURE__ \*\/ decodeBase64\("([^"]*)"\);?$)/;
const recordStart = /^const assets(: \w+)? = \/\* @__PURE__ \*\/ Object\.freeze\(\{$/;

/** Reads the body of a plain module from memory, since all its files have to be hashed anyway. */
class PlainReader {
  readonly #cursor: Cursor;
  readonly #source: Buffer;
  #at = 0;
  /** The room that is left for the files, which are never longer than their source. */
  #room: Buffer;

  constructor(cursor: Cursor) {
    this.#cursor = cursor;
    this.#source = cursor.rest();
    this.#room = Buffer.allocUnsafeSlow(this.#source.length);
    if (!isUtf8(this.#source)) this.fail("the text is not UTF-8");
  }

  fail(problem: string): never {
    let lines = 0;
    for (const byte of this.#source.subarray(0, this.#at)) if (byte === 10) lines++;
    return this.#cursor.fail(problem, lines);
  }

  line(): string {
    const end = this.#source.indexOf("\n", this.#at);
    if (end < 0) this.fail("the file ends early");
    const line = this.#source.toString("utf8", this.#at, end);
    this.#at = end + 1;
    return line.endsWith("\r") ? line.slice(0, -1) : line;
  }

  #keep(length: number): Buffer {
    const bytes = this.#room.subarray(0, length);
    this.#room = this.#room.subarray(length);
    return bytes;
  }

  text(isCut: boolean): Buffer {
    const { end, length } = parseText(this.#source, this.#at, this.#room, isCut);
    this.#at = end;
    const rest = this.line();
    if (!rest.startsWith("`")) this.fail("a text has an escape that was not generated");
    if (!(isCut ? /^`\]\);?$/ : /^`;?$/).test(rest))
      this.fail("a text ends in the middle of a line");
    return this.#keep(length);
  }

  bytes(base64: string): Buffer {
    const bytes = this.#keep(this.#room.write(base64, "base64"));
    return bytes.toString("base64") === base64 ? bytes : this.fail("a file is not base64");
  }
}

/** Reads what follows the header. */
export function readPlainRecords(cursor: Cursor): ModuleRecord[] {
  const reader: PlainReader = new PlainReader(cursor);
  const constants = new Map<string, Buffer>();
  for (let line = reader.line(); !recordStart.test(line); line = reader.line()) {
    const [, binding, join, base64] = constantStart.exec(line) ?? [];
    if (!binding) continue;
    if (constants.has(binding)) reader.fail("a file is repeated");
    constants.set(
      binding,
      base64 === undefined ? reader.text(Boolean(join)) : reader.bytes(base64),
    );
  }

  const records: ModuleRecord[] = [];
  for (let line = reader.line(); !/^\}\);?$/.test(line); line = reader.line()) {
    const [, key = "", binding = ""] = /^ {2}(".*"): (\w+),$/.exec(line) ?? [];
    const path = parsePath(key);
    const data = constants.get(binding);
    const isItsOwn =
      path && (binding === plainBinding(path) || binding === plainBinding(path, "whole"));
    if (!isItsOwn || !data) reader.fail("an entry is not valid");
    const entry = describeContent(path, data);
    const load = () => ({ data: new Uint8Array(data), isGzip: false });
    records.push({ path, entry, payload: { entry, seal: "", load } });
  }
  if (records.length < constants.size) reader.fail("a file has no entry");
  return records;
}
