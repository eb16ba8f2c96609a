import { availableParallelism } from "node:os";
import { type Entry, payloadKey } from "../../../templates/embedded.ts";
import { mediaType, sha256 } from "../../base/content.ts";
import { EmbedAssetsError, messageOf, quote } from "../../base/errors.ts";
import { checkFileSize } from "../../base/limits.ts";
import { type Recipe, startsWithMarker } from "../../format/header.ts";
import type { GeneratedModule } from "../../format/reader.ts";
import { type SealedPayload, sealOf } from "../../format/records.ts";
import type { Controls } from "../options/types.ts";
import { type Asset, type FileAsset, isFileAsset } from "../scan/assets.ts";
import { createGate } from "./gate.ts";
import { createPool, estimateMs } from "./pool.ts";
import { release } from "./release.ts";

export interface Encoded {
  asset: Asset;
  entry: Entry;
  /** Only the first file with these contents has it, and only until the next is asked for. */
  payload?: SealedPayload;
  duplicateOf?: string;
  reused?: boolean;
  /** The file is itself an output of this tool. */
  isGenerated?: boolean;
}

/** One distinct content under one recipe. Its payload is dropped once it has been handed on. */
interface Content {
  sizes?: Pick<Entry, "gzipSize" | "brotliSize">;
  payload?: SealedPayload | undefined;
  reused?: boolean;
  isGenerated: boolean;
}

/** For each thread. Files are packed largest first and emitted in path order, a batch at a time. */
const BATCH_BYTES = 32 * 2 ** 20;
/** For each thread: how much may be read and not yet packed. */
const IN_FLIGHT_BYTES = 4 * 2 ** 20;
/** Counted with each file, so that a great many tiny ones are bounded too. */
const OVERHEAD_BYTES = 8 * 2 ** 10;

function* batchesOf(assets: Asset[], limit: number): Iterable<Asset[]> {
  let batch: Asset[] = [];
  let bytes = 0;
  for (const asset of assets) {
    batch.push(asset);
    bytes += OVERHEAD_BYTES + (asset.kind === "file" ? asset.stats.size : 0);
    if (bytes < limit) continue;
    yield batch;
    batch = [];
    bytes = 0;
  }
  yield batch;
}

function findPrevious(
  module: GeneratedModule | undefined,
  hash: string,
  recipe: Recipe,
): SealedPayload | undefined {
  if (recipe.compressor === "none") return undefined;
  for (const stored of module?.payloads.get(hash) ?? []) {
    try {
      const payload = stored.load();
      if (sealOf(payload, recipe) === stored.seal) return { ...payload, seal: stored.seal };
    } catch {
      // The old output is only a shortcut: what cannot be read from it is packed anew.
    }
  }
  return undefined;
}

/** Yields the assets in their order, with what the module is to hold for each. */
export async function* encode(
  assets: Asset[],
  settings: Recipe,
  previous: GeneratedModule | undefined,
  { workers, onProgress }: Controls,
): AsyncIterable<Encoded> {
  const threads = Math.max(workers ?? Math.min(availableParallelism(), 8), 1);
  const recipeOf = (file: FileAsset): Recipe => (file.stored ? { compressor: "none" } : settings);
  const files = assets.filter(isFileAsset);
  const leastMs = (file: FileAsset) =>
    estimateMs(file.stats.size, recipeOf(file), Boolean(previous));
  const pool = createPool(
    workers ?? threads,
    files.reduce((sum, it) => sum + leastMs(it), 0),
  );
  const contents = new Map<string, Content>();
  const owners = new Map<string, string>();
  const totalBytes = files.reduce((sum, it) => sum + it.stats.size, 0);
  let doneBytes = 0;

  async function packFile(asset: FileAsset): Promise<[Entry, Content]> {
    const bytes = asset.read();
    checkFileSize(asset.origin, bytes.length);
    const hash = sha256(bytes);
    const entry = { size: bytes.length, sha256: hash, type: mediaType(asset.path, bytes) };
    const recipe = recipeOf(asset);
    const key = `${hash} ${recipe.compressor}`;
    const known = contents.get(key);
    if (known) {
      release(bytes);
      return [entry, known];
    }

    const content: Content = { isGenerated: startsWithMarker(bytes) };
    contents.set(key, content);
    const kept = findPrevious(previous, hash, recipe);
    const job = { content: bytes, recipe, previous: kept };
    const { payload, reused } = await pool.run(job).catch((cause) => {
      const message = `cannot compress ${quote(asset.origin)}: ${messageOf(cause)}. Try again, or --store it.`;
      throw new EmbedAssetsError("COMPRESS", message, { path: asset.origin, cause });
    });
    content.sizes = {
      ...(payload.isGzip && { gzipSize: payload.data.length }),
      ...(payload.brotli && { brotliSize: payload.brotli.length }),
    };
    content.payload = { ...payload, seal: reused && kept ? kept.seal : sealOf(payload, recipe) };
    content.reused = reused;
    return [entry, content];
  }

  async function packBatch(batch: Asset[]): Promise<Map<Asset, [Entry, Content]>> {
    const results = new Map<Asset, [Entry, Content]>();
    const gate = createGate(threads * IN_FLIGHT_BYTES, threads);
    for (const asset of batch.filter(isFileAsset).sort((a, b) => b.stats.size - a.stats.size)) {
      await gate.start(asset.stats.size + OVERHEAD_BYTES, async () => {
        results.set(asset, await packFile(asset));
        doneBytes += asset.stats.size;
        onProgress?.({ doneBytes, totalBytes });
      });
    }
    await gate.drain();
    return results;
  }

  try {
    for (const batch of batchesOf(assets, threads * BATCH_BYTES)) {
      const results = await packBatch(batch);
      for (const asset of batch) {
        const [described, content] = results.get(asset) ?? [{ size: 0 }];
        const entry = { ...described, ...content?.sizes, ...asset.recorded };
        if (!content) {
          yield { asset, entry };
          continue;
        }
        const { payload, reused = false, isGenerated } = content;
        content.payload = undefined;
        const duplicateOf = owners.get(payloadKey(entry));
        if (duplicateOf === undefined) owners.set(payloadKey(entry), asset.path);
        const holding = duplicateOf ? { duplicateOf } : payload && { payload };
        yield { asset, entry, reused, isGenerated, ...holding };
        if (payload) release(payload.data);
      }
    }
  } finally {
    pool.close();
  }
}
