import { sha256 } from "../../base/hash.ts";
import { createPacer } from "../../base/waiting.ts";
import { type Asset, isFileAsset } from "../scan/assets.ts";

/** For each thread. Files are packed largest first and emitted in path order, a batch at a time. */
const BATCH_BYTES = 48 * 2 ** 20;
/** Counted with each file, so that a great many tiny ones are bounded too. */
const OVERHEAD_BYTES = 2 ** 10;

export function batchesOf(assets: Asset[], threads: number): Asset[][] {
  const limit = Math.max(threads, 1) * BATCH_BYTES;
  const batches: Asset[][] = [];
  let bytes = limit;
  for (const asset of assets) {
    if (bytes >= limit) {
      batches.push([]);
      bytes = 0;
    }
    batches.at(-1)?.push(asset);
    bytes += OVERHEAD_BYTES + (asset.kind === "file" ? asset.stats.size : 0);
  }
  return batches;
}

/**
 * A payload is sealed with the count of its twins, and some may lie in a later batch. This hashes
 * each file that has the size of one in an earlier batch.
 */
export async function hashLateFiles(batches: Asset[][]): Promise<Map<Asset, string>> {
  const hashes = new Map<Asset, string>();
  const earlierSizes = new Set<number>();
  const pause = createPacer();
  for (const files of batches.map((batch) => batch.filter(isFileAsset))) {
    for (const file of files.filter(({ stats }) => earlierSizes.has(stats.size))) {
      hashes.set(file, sha256(file.read()));
      await pause();
    }
    for (const { stats } of files) earlierSizes.add(stats.size);
  }
  return hashes;
}
