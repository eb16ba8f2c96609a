// A block is one element of the `blocks` array, and this file holds both its writer and its reader:
//
//     {
//       files: [
//         ["/a.svg",615,0],
//         ["/b.svg",402,0],
//       ],
//       attributes: [
//         {"type":"image/svg+xml"},
//       ],
//       "check":1789012345,"gzipSize":431, // <SHA-256 of the files' bytes> <seal>
//       data() { return "<base64>"; },
//     },
//
// A block refers to no other, and its first and last line never change, so git merges edits to
// different blocks. Any edit changes the line with `check`, so two edits to one block conflict.
import { type BlockListing, blockSize } from "../../../templates/blocks.ts";
import { tryOrUndefined } from "../../../templates/host.ts";
import type { Cursor } from "../../format/cursor.ts";
import { literal } from "../../format/escape.ts";
import { parsePath } from "../../format/module.ts";
import type { Output } from "../../format/output.ts";
import type { SealedPayload, StoredPayload } from "../../format/payload.ts";
import { PRETTIER_IGNORE } from "../../format/statements.ts";
import { parseEntry, renderBase64, skipBase64 } from "../filesystem/records.ts";
import { SMALL_FILE_BYTES } from "./grouping.ts";

export interface BlockHead extends BlockListing {
  check: number;
  /** Of the files' bytes. A later run finds the block by it. */
  sha256: string;
}

export interface StoredBlock extends BlockHead {
  storedSize: number;
  payload: StoredPayload;
}

export const BLOCKS_END = "];\n";

export function renderBlocksStart({ typescript }: Output): string {
  return `${PRETTIER_IGNORE}const blocks${typescript ? ": Block[]" : ""} = [\n`;
}

function renderList(name: string, items: unknown[]): string {
  return `    ${name}: [\n${items.map((it) => `      ${literal(it)},\n`).join("")}    ],\n`;
}

export function* renderBlock(
  head: BlockHead,
  { data, isGzip, seal }: SealedPayload,
): Iterable<string> {
  yield `  {\n${renderList("files", head.files)}${renderList("attributes", head.attributes)}`;
  const gzipSize = isGzip ? `,"gzipSize":${data.length}` : "";
  yield `    "check":${head.check}${gzipSize}, // ${head.sha256} ${seal}\n`;
  yield* renderBase64("data", data);
  yield "  },\n";
}

/** `parse` gets each item's JSON, and gives nothing for one that is not valid. */
function parseList<T>(cursor: Cursor, name: string, parse: (json: string) => T | undefined): T[] {
  if (cursor.line() !== `    ${name}: [`) cursor.fail(`a block has no ${name}`);
  const items: T[] = [];
  for (let line = cursor.line(); line !== "    ],"; line = cursor.line()) {
    const [, json = ""] = /^ {6}(.*),$/.exec(line ?? cursor.fail("the file ends early")) ?? [];
    items.push(tryOrUndefined(() => parse(json)) ?? cursor.fail(`a block's ${name} are not valid`));
  }
  return items;
}

function parseFile(json: string): BlockListing["files"][0] | undefined {
  const [, key = "", size, index] = /^\[(".*"),(0|[1-9]\d*),(0|[1-9]\d*)\]$/.exec(json) ?? [];
  const path = parsePath(key);
  return path && Number(size) < SMALL_FILE_BYTES ? [path, Number(size), Number(index)] : undefined;
}

function parseAttributes(json: string): BlockListing["attributes"][0] | undefined {
  const isValid = parseEntry(`"size":0,${json.slice(1, -1)}`)?.type !== undefined;
  return isValid ? JSON.parse(json) : undefined;
}

const checkLine = /^ {4}"check":(\d+)(?:,"gzipSize":(\d{1,8}))?, \/\/ ([\da-f]{64}) ([\da-f]{8})$/;

function parseBlock(cursor: Cursor): StoredBlock {
  const files = parseList(cursor, "files", parseFile);
  const attributes = parseList(cursor, "attributes", parseAttributes);
  const [, check, gzipSize, sha256, seal] = checkLine.exec(cursor.line() ?? "") ?? [];
  if (!sha256 || !seal) cursor.fail("a block has no checksums");
  const storedSize = gzipSize ? Number(gzipSize) : blockSize({ files, attributes });
  const data = skipBase64(cursor, "data", storedSize);
  if (cursor.line() !== "  },") cursor.fail("a block does not end");
  const payload = {
    hasSeal: (it: string) => it === seal,
    load: () => ({ data: data(), isGzip: gzipSize !== undefined }),
  };
  return { files, attributes, check: Number(check), sha256, storedSize, payload };
}

/** Finds the `blocks` array and reads it. A formatter may have dropped its semicolon. */
export function parseBlocks(cursor: Cursor): StoredBlock[] {
  while (
    !/^const blocks(: .+)? = \[$/.test(cursor.line() ?? cursor.fail("the blocks are missing"))
  );
  const blocks: StoredBlock[] = [];
  for (let line = cursor.line(); line !== "];" && line !== "]"; line = cursor.line()) {
    if (line !== "  {") cursor.fail("this is not the start of a block");
    blocks.push(parseBlock(cursor));
  }
  return blocks;
}
