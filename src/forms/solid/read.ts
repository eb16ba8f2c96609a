import zlib from "node:zlib";
import { blockCheck, blockSize } from "../../../templates/blocks.ts";
import { tryOrUndefined } from "../../../templates/host.ts";
import type { Bytes } from "../../../templates/types.ts";
import { compareText } from "../../base/asset-paths.ts";
import { quote } from "../../base/errors.ts";
import { sha256 } from "../../base/hash.ts";
import { option } from "../../base/option-names.ts";
import { collectTree, type ModuleEntry, type Reader } from "../../format/module.ts";
import { unpack } from "../../format/payload.ts";
import { UnreadableModule } from "../../format/unreadable.ts";
import { readRecords, resolveRecords } from "../filesystem/read.ts";
import { parseBlocks, type StoredBlock } from "./blocks.ts";
import { divideStoredBytes } from "./grouping.ts";

/** `compression` are the settings in the header. */
export function solidSettings(compression: string): string {
  return `${option("solid", true)} with ${compression}`;
}

function unpackBlock(file: string, block: StoredBlock): Bytes {
  const size = blockSize(block);
  const bytes = tryOrUndefined(() => unpack(block.payload.load(), size));
  const isIntact =
    bytes?.length === size &&
    sha256(bytes) === block.sha256 &&
    blockCheck(block, zlib.crc32(bytes)) === block.check;
  if (isIntact) return bytes;
  const problem = `has a damaged block, the one that starts with ${quote(block.files[0]?.[0] ?? "")}.`;
  throw new UnreadableModule(file, problem);
}

/** The files of all blocks. Their hashes are not stored, so this inflates each block. */
function* listBlocks(file: string, blocks: StoredBlock[]): Iterable<ModuleEntry> {
  // Files are mostly read in order, so the last block is the one to keep.
  let last: { block: StoredBlock; bytes: Bytes } | undefined;
  function bytesOf(block: StoredBlock): Bytes {
    if (last?.block !== block) last = { block, bytes: unpackBlock(file, block) };
    return last.bytes;
  }
  for (const block of blocks) {
    const shares = divideStoredBytes(
      block.storedSize,
      block.files.map(([, size]) => size),
    );
    let end = 0;
    for (const [i, [path, size, index]] of block.files.entries()) {
      const start = end;
      const bytes = () => bytesOf(block).slice(start, start + size);
      end += size;
      yield {
        path,
        entry: { ...block.attributes[index], size, sha256: sha256(bytes()) },
        storedSize: shares[i] ?? 0,
        storageKey: path,
        content: { bytes, gzip: () => undefined, brotli: () => undefined },
      };
    }
  }
}

export const readSolid: Reader = (cursor, { settings }) => {
  const { entries: large, payloads } = resolveRecords(readRecords(cursor).records);
  const blocks = parseBlocks(cursor);
  for (const { sha256, payload } of blocks)
    payloads.set(sha256, [...(payloads.get(sha256) ?? []), payload]);
  let entries: ModuleEntry[] | undefined;
  return {
    settings: solidSettings(settings),
    payloads,
    get entries() {
      entries ??= collectTree(
        cursor,
        [...large, ...listBlocks(cursor.file, blocks)].sort((a, b) => compareText(a.path, b.path)),
      );
      return entries;
    },
  };
};
