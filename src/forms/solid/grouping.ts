// Decides which small files share a block. Whether a block ends after a file follows from that
// file's path and size alone. Adding, editing or removing one file can therefore only change its
// own block, cut that in two, or join it to the next.
import { sha256 } from "../../base/hash.ts";

/** A deflate window is no longer, so a larger file would gain little from its neighbours. */
export const SMALL_FILE_BYTES = 32_000;
const AVERAGE_BLOCK_BYTES = 160_000;
/** Chance makes a block this long once in half a million. It is then cut where it stands. */
const LONGEST_BLOCK_BYTES = 2 * 2 ** 20;
/** Counted with each file, so that tiny ones do not make endless listings. */
const LISTING_BYTES = 64;

export interface Member {
  path: string;
  size: number;
}

/** A number from 0 to 1 that a path always gives. */
function hashToFraction(path: string): number {
  return Number.parseInt(sha256(Buffer.from(path)).slice(0, 8), 16) / 2 ** 32;
}

/** Cuts a list of small files, sorted by path, into blocks. */
export function* groupIntoBlocks<T extends Member>(files: T[]): Iterable<T[]> {
  let block: T[] = [];
  let bytes = 0;
  for (const file of files) {
    const weight = file.size + LISTING_BYTES;
    block.push(file);
    bytes += weight;
    if (hashToFraction(file.path) >= weight / AVERAGE_BLOCK_BYTES && bytes < LONGEST_BLOCK_BYTES)
      continue;
    yield block;
    block = [];
    bytes = 0;
  }
  if (block.length > 0) yield block;
}

/** Divides a block's stored bytes among its files by their sizes, in whole numbers that add up. */
export function divideStoredBytes(stored: number, sizes: number[]): number[] {
  const total = sizes.reduce((a, b) => a + b, 0) || 1;
  let before = 0;
  return sizes.map((size) => {
    const start = Math.round((stored * before) / total);
    before += size;
    return Math.round((stored * before) / total) - start;
  });
}
