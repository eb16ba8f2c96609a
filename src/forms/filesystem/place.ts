// Gives each distinct content one payload, on the first file that has it.
import { type Entry, payloadKey } from "../../../templates/embedded.ts";
import { payloadBytes, type SealedPayload } from "../../format/payload.ts";
import type { Recipe } from "../../format/recipe.ts";
import { type Asset, type FileAsset, isFileAsset } from "../asset.ts";
import type { Packed, PayloadSource, Placement, Target, WriteContext } from "../form.ts";
import { addToSeal } from "./records.ts";

export function recipeOf(file: FileAsset, { recipe }: Target): Recipe {
  return file.skipsCompression ? { compressor: "none" } : recipe;
}

/** The fields of an entry that tell how it is stored. */
function storedSizes({ data, isGzip, brotli }: Packed): Pick<Entry, "gzipSize" | "brotliSize"> {
  return { ...(isGzip && { gzipSize: data.length }), ...(brotli && { brotliSize: brotli.length }) };
}

/** One distinct content under one recipe, and what came of packing it. */
interface Distinct extends PayloadSource {
  sizes?: ReturnType<typeof storedSizes>;
  reused?: boolean;
}

/** The distinct content of each file. `--store` can make two of the same bytes. */
function findDistinct(
  { target, contents }: WriteContext,
  files: FileAsset[],
): Map<Asset, Distinct> {
  const byHash = { stored: new Map<string, Distinct>(), compressed: new Map<string, Distinct>() };
  const byFile = new Map<Asset, Distinct>();
  for (const file of files) {
    const { sha256, size } = contents.describe(file);
    const recipe = recipeOf(file, target);
    const known = recipe.compressor === "none" ? byHash.stored : byHash.compressed;
    const distinct = known.get(sha256) ?? {
      sha256,
      size,
      recipe,
      origin: file.origin,
      read: () => contents.read(file),
    };
    known.set(sha256, distinct);
    byFile.set(file, distinct);
  }
  return byFile;
}

/** Calls `write` for each of `assets` in order, with a payload where it has to hold one. */
export async function placeAssets(
  context: WriteContext,
  assets: Asset[],
  write: (path: string, entry: Entry, payload?: SealedPayload) => void,
): Promise<Placement[]> {
  const { contents } = context;
  const distincts = findDistinct(context, assets.filter(isFileAsset));
  const copies = new Map<string, number>();
  for (const { sha256 } of distincts.values()) copies.set(sha256, (copies.get(sha256) ?? 0) + 1);

  const payloads = contents.pack([...new Set(distincts.values())])[Symbol.asyncIterator]();
  const owners = new Map<string, string>();
  const placements: Placement[] = [];
  for (const asset of assets) {
    const distinct = distincts.get(asset);
    if (!distinct || asset.kind === "directory") {
      const entry = { size: 0, ...asset.recorded };
      write(asset.path, entry);
      placements.push({ asset, entry, storedSize: 0, reused: false });
      continue;
    }
    const packed: Packed | undefined = distinct.sizes ? undefined : (await payloads.next()).value;
    if (packed) Object.assign(distinct, { sizes: storedSizes(packed), reused: packed.reused });
    const { size, sha256, type } = contents.describe(asset);
    const entry = { size, sha256, type, ...distinct.sizes, ...asset.recorded };
    const duplicateOf = owners.get(payloadKey(entry));
    const payload = duplicateOf === undefined ? packed : undefined;
    if (payload) {
      owners.set(payloadKey(entry), asset.path);
      payload.seal = addToSeal(payload.seal, (copies.get(sha256) ?? 1) - 1);
    }
    write(asset.path, entry, payload);
    const storedSize = payload ? payloadBytes(payload) : 0;
    placements.push({ asset, entry, storedSize, duplicateOf, reused: distinct.reused ?? false });
  }
  return placements;
}
