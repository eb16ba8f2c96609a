import { availableParallelism } from "node:os";
import { type Entry, payloadKey } from "../../../templates/embedded.ts";
import { type Description, describeContent, sha256 } from "../../base/content.ts";
import { EmbedAssetsError, messageOf, quote } from "../../base/errors.ts";
import { createTally } from "../../base/limits.ts";
import { createPacer } from "../../base/waiting.ts";
import type { Recipe } from "../../format/header.ts";
import type { GeneratedModule } from "../../format/reader.ts";
import { type SealedPayload, sealOf, withTwins } from "../../format/records.ts";
import type { Controls } from "../options/types.ts";
import { type Asset, type FileAsset, isFileAsset } from "../scan/assets.ts";
import { suspectContent } from "../scan/suspects.ts";
import { estimateMs, Pool } from "./pool.ts";
import { createKeeper } from "./previous.ts";
import { release } from "./release.ts";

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

/** One distinct content under one recipe. Its payload is dropped once it has been handed on. */
interface Content {
  sizes?: Pick<Entry, "gzipSize" | "brotliSize">;
  payload?: SealedPayload | undefined;
  reused?: boolean;
  suspicion: string | undefined;
}

/** For each thread. Files are packed largest first and emitted in path order, a batch at a time. */
const BATCH_BYTES = 64 * 2 ** 20;
/** Counted with each file, so that a great many tiny ones are bounded too. */
const OVERHEAD_BYTES = 2 ** 10;

function batchesOf(assets: Asset[], limit: number): Asset[][] {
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
async function hashLateFiles(batches: Asset[][]): Promise<Map<Asset, string>> {
  const hashes = new Map<Asset, string>();
  const earlierSizes = new Set<number>();
  const pause = createPacer();
  for (const files of batches.map((batch) => batch.filter(isFileAsset))) {
    for (const file of files.filter(({ stats }) => earlierSizes.has(stats.size))) {
      const bytes = file.read();
      hashes.set(file, sha256(bytes));
      release(bytes);
      await pause();
    }
    for (const { stats } of files) earlierSizes.add(stats.size);
  }
  return hashes;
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
  const recipeOf = (file: FileAsset): Recipe => (file.stored ? { compressor: "none" } : settings);
  const files = assets.filter(isFileAsset);
  const hasPayloads = previous?.header.kind === "module";
  const pool = new Pool(
    threads,
    files.reduce((sum, it) => sum + estimateMs(it.stats.size, recipeOf(it), hasPayloads), 0),
  );
  const findKept = createKeeper(previous);
  const contents = new Map<string, Content>();
  const copies = new Map<string, number>();
  const owners = new Map<string, string>();
  const totalBytes = files.reduce((sum, it) => sum + it.stats.size, 0);
  const tally = createTally();
  const pause = createPacer();
  const countCopy = (hash: string) => copies.set(hash, (copies.get(hash) ?? 0) + 1);

  async function packFile(asset: FileAsset): Promise<[Description, Content]> {
    const bytes = asset.read();
    // Files may have grown since the scan.
    onProgress?.({
      doneBytes: Math.min(tally(asset.origin, 0, bytes.length), totalBytes),
      totalBytes,
    });
    const described = describeContent(asset.path, bytes);
    const recipe = recipeOf(asset);
    const key = `${described.sha256} ${recipe.compressor}`;
    const known = contents.get(key);
    if (known) {
      release(bytes);
      return [described, known];
    }

    const content: Content = { suspicion: suspectContent(bytes) };
    contents.set(key, content);
    const kept = findKept(described.sha256, recipe);
    await pool.start(
      { content: bytes, recipe, previous: kept },
      {
        packed({ payload, reused }) {
          content.sizes = {
            ...(payload.isGzip && { gzipSize: payload.data.length }),
            ...(payload.brotli && { brotliSize: payload.brotli.length }),
          };
          content.payload = {
            ...payload,
            seal: reused && kept ? kept.seal : sealOf(payload, recipe),
          };
          content.reused = reused;
        },
        failed(cause) {
          const message = `cannot compress ${quote(asset.origin)}: ${messageOf(cause)}. Try again, or list it in --store.`;
          return new EmbedAssetsError("COMPRESS", message, { path: asset.origin, cause });
        },
      },
    );
    return [described, content];
  }

  function emitFile(asset: Asset, described: Description, content: Content): void {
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
    if (payload) release(payload.data);
  }

  try {
    const batches = batchesOf(assets, Math.max(threads, 1) * BATCH_BYTES);
    const hashedEarly = await hashLateFiles(batches);
    hashedEarly.forEach(countCopy);
    for (const batch of batches) {
      const results = new Map<Asset, [Description, Content]>();
      for (const file of batch.filter(isFileAsset).sort((a, b) => b.stats.size - a.stats.size)) {
        const result = await packFile(file);
        results.set(file, result);
        if (!hashedEarly.has(file)) countCopy(result[0].sha256);
        await pause();
      }
      await pool.drain();
      for (const asset of batch) {
        const result = results.get(asset);
        if (result) emitFile(asset, ...result);
        else emit({ asset, entry: { size: 0, ...asset.recorded } });
      }
    }
  } finally {
    pool.close();
  }
}
