import { isUtf8 } from "node:buffer";
import { describeContent } from "../../base/content.ts";
import type { Cursor } from "../../format/cursor.ts";
import { collectTree, type ModuleEntry, parsePath, type Reader } from "../../format/module.ts";
import { plainBinding, plainSettings, WITHOUT_SLASH } from "./constants.ts";
import { parseText } from "./text-literal.ts";

const constantStart =
  /^const (_\w+)(?:: [\w<>]+)? = (?:(\/\* @__PURE__ \*\/ joinText\(\[)?`\\$|\/\* @__PURE__ \*\/ decodeBase64\("([^"]*)"\);?$)/;
const recordStart = /^const assets(: \w+)? = \/\* @__PURE__ \*\/ Object\.freeze\(\{$/;
const recordEntry = /^ {2}(".*"): (\w+),$/;
const recordGetter = /^ {2}get ("__proto__")\(\) \{ return (\w+); \},$/;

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

export const readPlain: Reader = (cursor, header) => {
  const hasSlash = header.settings !== WITHOUT_SLASH;
  // A conflict inside a text would read as a part of it.
  cursor.refuseConflict();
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

  const entries: ModuleEntry[] = [];
  for (let line = reader.line(); !/^\}\);?$/.test(line); line = reader.line()) {
    const [, key = "", binding = ""] = recordEntry.exec(line) ?? recordGetter.exec(line) ?? [];
    const path = parsePath(hasSlash ? key : `"/${key.slice(1)}`);
    const data = constants.get(binding);
    const isItsOwn =
      path && (binding === plainBinding(path) || binding === plainBinding(path, "whole"));
    if (!isItsOwn || !data) reader.fail("an entry is not valid");
    entries.push({
      path,
      entry: describeContent(path, data),
      storedSize: data.length,
      storageKey: path,
      content: {
        bytes: () => new Uint8Array(data),
        gzip: () => undefined,
        brotli: () => undefined,
      },
    });
  }
  if (entries.length < constants.size) reader.fail("a file has no entry");
  return {
    settings: plainSettings(hasSlash),
    entries: collectTree(reader, entries),
    payloads: new Map(),
  };
};
