import { availableParallelism } from "node:os";
import { type Entry, payloadKey } from "../../../templates/embedded.ts";
import { createTally } from "../../base/limits.ts";
import type { Recipe } from "../../format/header.ts";
import type { GeneratedModule } from "../../format/reader.ts";
import { type SealedPayload, withTwins } from "../../format/records.ts";
import type { Controls } from "../options/types.ts";
import { type Asset, type FileAsset, isFileAsset } from "../scan/assets.ts";
import { batchesOf, hashLateFiles } from "./batches.ts";
import { createPacker, type Packed } from "./packer.ts";

export interface Encoded {
  asset: Asset;
  entry: Entry;
  /** Only the first file with these contents has it, and only until the next is asked for. */
  payload?: SealedPayload;
  duplicateOf?: string;
  reused?: boolean;
  /** What is odd about the contents, to follow the name in a warning. */
  suspicion?: string | undefined;
}

/** Hands each asset to `emit` in its order, with what the module is to hold for it. */
export async function encode(
  assets: Asset[],
  settings: Recipe,
  previous: GeneratedModule | undefined,
  { workers, onProgress }: Controls,
  emit: (encoded: Encoded) => void,
): Promise<void> {
  const threads = workers ?? Math.min(availableParallelism(), 8);
  const files = assets.filter(isFileAsset);
  const packer = createPacker(files, settings, previous, threads);
  const copies = new Map<string, number>();
  const countCopy = (hash: string) => copies.set(hash, (copies.get(hash) ?? 0) + 1);
  const owners = new Map<string, string>();
  const totalBytes = files.reduce((sum, it) => sum + it.stats.size, 0);
  const tally = createTally();

  function onRead({ origin }: FileAsset, size: number): void {
    // Files may have grown since the scan.
    const doneBytes = Math.min(tally(origin, 0, size), totalBytes);
    onProgress?.({ doneBytes, totalBytes });
  }

  function emitFile(asset: Asset, [described, content]: Packed): void {
    const { payload, reused = false, suspicion } = content;
    content.payload = undefined;
    const entry = { ...described, ...content.sizes, ...asset.recorded };
    const duplicateOf = owners.get(payloadKey(entry));
    if (duplicateOf !== undefined) emit({ asset, entry, reused, suspicion, duplicateOf });
    else if (payload) {
      owners.set(payloadKey(entry), asset.path);
      payload.seal = withTwins(payload.seal, (copies.get(entry.sha256) ?? 1) - 1);
      emit({ asset, entry, reused, suspicion, payload });
    }
  }

  try {
    const batches = batchesOf(assets, threads);
    const hashedEarly = await hashLateFiles(batches);
    hashedEarly.forEach(countCopy);
    for (const batch of batches) {
      const results = await packer.packAll(batch.filter(isFileAsset), onRead);
      for (const [file, [{ sha256 }]] of results) if (!hashedEarly.has(file)) countCopy(sha256);
      for (const asset of batch) {
        const packed = asset.kind === "file" && results.get(asset);
        if (packed) emitFile(asset, packed);
        else emit({ asset, entry: { size: 0, ...asset.recorded } });
      }
    }
  } finally {
    packer.close();
  }
}
