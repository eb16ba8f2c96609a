import { type Entry, payloadKey } from "../../templates/embedded.ts";
import { EmbedAssetsError, messageOf, quote } from "../errors.ts";
import type { Recipe } from "../format/header.ts";
import type { GeneratedModule } from "../format/reader.ts";
import { type Payload, type SealedPayload, sealOf } from "../format/records.ts";
import { checkFileSize } from "../limits.ts";
import type { Controls } from "../options/types.ts";
import { type Asset, type FileAsset, isFileAsset } from "../scan/assets.ts";
import { mediaType, sha256 } from "./describe.ts";
import { createGate } from "./gate.ts";
import { createPool } from "./pool.ts";

export interface Encoded {
  asset: Asset;
  entry: Entry;
  /** Only the first file with these contents has it. */
  payload?: SealedPayload;
  duplicateOf?: string;
  reused?: boolean;
}

/** One distinct content under one recipe. Its payload is dropped once it has been handed on. */
interface Content {
  sizes?: Pick<Entry, "gzipSize" | "brotliSize">;
  payload?: SealedPayload | undefined;
  reused?: boolean;
}

/** Files are packed largest first but emitted in path order, so a batch's payloads wait in memory. */
const BATCH_BYTES = 64 * 2 ** 20;
/** How much may be read and not yet packed. */
const IN_FLIGHT_BYTES = 24 * 2 ** 20;
/** Counted with each file, so that a great many tiny ones are bounded too. */
const OVERHEAD_BYTES = 8 * 2 ** 10;

function* batchesOf(assets: Asset[]): Iterable<Asset[]> {
  let batch: Asset[] = [];
  let bytes = 0;
  for (const asset of assets) {
    batch.push(asset);
    bytes += OVERHEAD_BYTES + (asset.kind === "file" ? asset.stats.size : 0);
    if (bytes < BATCH_BYTES) continue;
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
): Payload | undefined {
  if (recipe.compressor === "none") return undefined;
  for (const stored of module?.payloads.get(hash) ?? []) {
    try {
      const payload = stored.load();
      if (sealOf(payload, recipe) === stored.seal) return payload;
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
  const pool = createPool(workers);
  const contents = new Map<string, Content>();
  const owners = new Map<string, string>();
  const totalBytes = assets.filter(isFileAsset).reduce((sum, it) => sum + it.stats.size, 0);
  let doneBytes = 0;

  async function packFile(asset: FileAsset): Promise<[Entry, Content]> {
    const bytes = asset.read();
    checkFileSize(asset.origin, bytes.length);
    const hash = sha256(bytes);
    const entry = { size: bytes.length, sha256: hash, type: mediaType(asset.path, bytes) };
    const recipe: Recipe = asset.stored ? { compressor: "none" } : settings;
    const key = `${hash} ${recipe.compressor}`;
    const known = contents.get(key);
    if (known) return [entry, known];

    const content: Content = {};
    contents.set(key, content);
    const job = { content: bytes, recipe, previous: findPrevious(previous, hash, recipe) };
    const { payload, reused } = await pool.run(job).catch((cause) => {
      const message = `cannot compress ${quote(asset.origin)}: ${messageOf(cause)}. Try again, or --store it.`;
      throw new EmbedAssetsError("COMPRESS", message, { path: asset.origin, cause });
    });
    content.sizes = {
      ...(payload.isGzip && { gzipSize: payload.data.length }),
      ...(payload.brotli && { brotliSize: payload.brotli.length }),
    };
    content.payload = { ...payload, seal: sealOf(payload, recipe) };
    content.reused = reused;
    return [entry, content];
  }

  async function packBatch(batch: Asset[]): Promise<Map<Asset, [Entry, Content]>> {
    const results = new Map<Asset, [Entry, Content]>();
    const gate = createGate(IN_FLIGHT_BYTES);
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
    for (const batch of batchesOf(assets)) {
      const results = await packBatch(batch);
      for (const asset of batch) {
        const [described, content] = results.get(asset) ?? [{ size: 0 }];
        const entry = { ...described, ...content?.sizes, ...asset.recorded };
        if (!content) {
          yield { asset, entry };
          continue;
        }
        const { payload, reused = false } = content;
        content.payload = undefined;
        const duplicateOf = owners.get(payloadKey(entry));
        if (duplicateOf === undefined) owners.set(payloadKey(entry), asset.path);
        yield { asset, entry, reused, ...(duplicateOf ? { duplicateOf } : payload && { payload }) };
      }
    }
  } finally {
    pool.close();
  }
}
