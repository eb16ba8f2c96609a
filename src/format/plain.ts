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

import { ownBytes } from "../../templates/base64.ts";
import type { Bytes } from "../../templates/types.ts";
import { describeContent } from "../base/content.ts";
import { messageOf } from "../base/errors.ts";
import { sha256 } from "../base/hash.ts";
import type { Cursor } from "./cursor.ts";
import { literal } from "./escape.ts";
import { GUARD } from "./layout.ts";
import { base64Pieces, type ModuleRecord, parsePath } from "./records.ts";
import { escapeText, unescapeText } from "./text-literal.ts";

export interface PlainFile {
  path: string;
  isText: boolean;
}

export function plainType({ isText }: PlainFile): string {
  return isText ? "string" : "Uint8Array<ArrayBuffer>";
}

/** It follows from the path alone, so that adding a file renames no other. */
export function plainBinding(path: string): string {
  return `${path
    .replace(/[^a-z\d]+/gi, "_")
    .slice(-40)
    .replace(/^_?/, "_")}_${sha256(Buffer.from(path)).slice(0, 10)}`;
}

export function* renderPlainFile(
  file: PlainFile,
  bytes: Bytes,
  typescript: boolean,
): Iterable<string | Uint8Array> {
  yield `${GUARD}const ${plainBinding(file.path)}${typescript ? `: ${plainType(file)}` : ""} = `;
  if (file.isText) {
    yield "`\\\n";
    yield Buffer.from(
      escapeText(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString()),
    );
    yield "`;\n";
  } else {
    yield '/* @__PURE__ */ decodeBase64("';
    yield* base64Pieces(bytes);
    yield '");\n';
  }
}

export function renderPlainRecord(files: PlainFile[]): string {
  const lines = files.map(({ path }) => `  ${literal(path)}: ${plainBinding(path)},\n`);
  return `/* @__PURE__ */ Object.freeze({\n${lines.join("")}})`;
}

const constantStart =
  /^const (_\w+)(?:: [\w<>]+)? = (?:`\\$|\/\* @__PURE__ \*\/ decodeBase64\("([^"]*)"\);?$)/;
const recordStart = /^const assets(: \w+)? = \/\* @__PURE__ \*\/ Object\.freeze\(\{$/;

function readText(cursor: Cursor, nextLine: () => string): Bytes {
  const lines: string[] = [];
  for (;;) {
    const line = nextLine();
    const end = line.includes("`") ? line.replace(/\\./g, "  ").indexOf("`") : -1;
    lines.push(end < 0 ? line : line.slice(0, end));
    if (end < 0) continue;
    if (!/^`;?$/.test(line.slice(end))) cursor.fail("a text ends in the middle of a line");
    try {
      return ownBytes(Buffer.from(unescapeText(lines.join("\n"))));
    } catch (error) {
      return cursor.fail(messageOf(error));
    }
  }
}

function readBytes(cursor: Cursor, base64: string): Bytes {
  const bytes = Buffer.from(base64, "base64");
  return bytes.toString("base64") === base64
    ? ownBytes(bytes)
    : cursor.fail("a file is not base64");
}

/** Reads what follows the header. */
export function readPlainRecords(cursor: Cursor): ModuleRecord[] {
  const nextLine = () => cursor.textLine() ?? cursor.fail("the file ends early");
  const constants = new Map<string, Bytes>();
  for (let line = nextLine(); !recordStart.test(line); line = nextLine()) {
    const [, binding, base64] = constantStart.exec(line) ?? [];
    if (!binding) continue;
    if (constants.has(binding)) cursor.fail("a file is repeated");
    constants.set(
      binding,
      base64 === undefined ? readText(cursor, nextLine) : readBytes(cursor, base64),
    );
  }

  const records: ModuleRecord[] = [];
  for (let line = nextLine(); !/^\}\);?$/.test(line); line = nextLine()) {
    const [, key = "", binding = ""] = /^ {2}(".*"): (\w+),$/.exec(line) ?? [];
    const path = parsePath(key);
    const data = constants.get(binding);
    if (!path || !data || binding !== plainBinding(path)) cursor.fail("an entry is not valid");
    const entry = describeContent(path, data);
    const load = () => ({ data: data.slice(), isGzip: false });
    records.push({ path, entry, payload: { entry, seal: "", load } });
  }
  if (records.length < constants.size) cursor.fail("a file has no entry");
  return records;
}
