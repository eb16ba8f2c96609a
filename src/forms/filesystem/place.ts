// Gives each distinct content one payload, on the first file that has it.
import { type Entry, payloadKey } from "../../../templates/embedded.ts";
import { payloadBytes, type SealedPayload } from "../../format/payload.ts";
import type { Recipe } from "../../format/recipe.ts";
import { type Asset, type FileAsset, isFileAsset } from "../asset.ts";
import type { Packed, PayloadSource, Placement, Target, WriteContext } from "../form.ts";
import { countDuplicates } from "./records.ts";

export function recipeOf(file: FileAsset, { recipe }: Target): Recipe {
  return file.skipsCompression ? { compressor: "none" } : recipe;
}

/** What a form has to write for one asset. */
export interface PlacedAsset {
  path: string;
  entry: Entry;
  /** Only the first of the files that share a payload has it. */
  payload?: SealedPayload | undefined;
  /** The seal that a file's payload has under this file's settings, whichever file holds it. */
  seal?: string;
  /** How many other files have the same contents. */
  duplicates: number;
}

/** What is remembered of a payload for the later files that share it. */
interface Stored {
  sizes: Pick<Entry, "gzipSize" | "brotliSize">;
  seal: string;
  reused: boolean;
}

function summarize({ data, isGzip, brotli, seal, reused }: Packed): Stored {
  const sizes = {
    ...(isGzip && { gzipSize: data.length }),
    ...(brotli && { brotliSize: brotli.length }),
  };
  return { sizes, seal, reused };
}

/** The source of each file's payload. Equal files share one, unless `--store` matches only some. */
function findSources(
  { target, contents }: WriteContext,
  files: FileAsset[],
): Map<Asset, PayloadSource> {
  const byHash = {
    stored: new Map<string, PayloadSource>(),
    compressed: new Map<string, PayloadSource>(),
  };
  const byFile = new Map<Asset, PayloadSource>();
  for (const file of files) {
    const { sha256, size } = contents.describe(file);
    const recipe = recipeOf(file, target);
    const known = recipe.compressor === "none" ? byHash.stored : byHash.compressed;
    const source = known.get(sha256) ?? {
      sha256,
      size,
      recipe,
      origin: file.origin,
      read: () => contents.read(file),
    };
    known.set(sha256, source);
    byFile.set(file, source);
  }
  return byFile;
}

/** Calls `write` for each of `assets`, in order. */
export async function placeAssets(
  context: WriteContext,
  assets: Asset[],
  write: (placed: PlacedAsset) => void,
): Promise<Placement[]> {
  const { contents } = context;
  const sources = findSources(context, assets.filter(isFileAsset));
  const duplicatesOf = countDuplicates([...sources.values()]);
  const payloadOf = contents.pack([...new Set(sources.values())]);
  const storedBySource = new Map<PayloadSource, Stored>();
  const owners = new Map<string, string>();

  function placeDirectory(asset: Asset): Placement {
    const entry = { size: 0, ...asset.recorded };
    write({ path: asset.path, entry, duplicates: 0 });
    return { asset, entry, storedSize: 0, reused: false };
  }

  async function placeFile(asset: FileAsset, source: PayloadSource): Promise<Placement> {
    let stored = storedBySource.get(source);
    let packed: Packed | undefined;
    if (!stored) {
      packed = await payloadOf(source);
      stored = summarize(packed);
      storedBySource.set(source, stored);
    }
    const { size, sha256, type } = contents.describe(asset);
    const entry = { size, sha256, type, ...stored.sizes, ...asset.recorded };
    // Two sources give the same payload if one is stored and the other did not shrink.
    const duplicateOf = owners.get(payloadKey(entry));
    const payload = duplicateOf === undefined ? packed : undefined;
    if (payload) owners.set(payloadKey(entry), asset.path);
    write({
      path: asset.path,
      entry,
      payload,
      seal: stored.seal,
      duplicates: duplicatesOf(sha256),
    });
    const storedSize = payload ? payloadBytes(payload) : 0;
    return { asset, entry, storedSize, duplicateOf, reused: stored.reused };
  }

  const placements: Placement[] = [];
  for (const asset of assets) {
    const source = sources.get(asset);
    placements.push(
      source && isFileAsset(asset) ? await placeFile(asset, source) : placeDirectory(asset),
    );
  }
  return placements;
}
