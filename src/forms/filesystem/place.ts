// Gives each distinct content one payload, on the first file that has it.
import { type Entry, payloadKey } from "../../../templates/embedded.ts";
import type { Recipe } from "../../format/header.ts";
import { payloadBytes, type SealedPayload } from "../../format/payload.ts";
import { type Asset, type FileAsset, isFileAsset } from "../../select/asset.ts";
import type { Blob, Job, Packed, Placement, Target } from "../form.ts";
import { addToSeal } from "./records.ts";

export function recipeOf(file: FileAsset, { recipe }: Target): Recipe {
  return file.stored ? { compressor: "none" } : recipe;
}

/** The fields of an entry that tell how it is stored. */
function storedSizes({ data, isGzip, brotli }: Packed): Pick<Entry, "gzipSize" | "brotliSize"> {
  return { ...(isGzip && { gzipSize: data.length }), ...(brotli && { brotliSize: brotli.length }) };
}

/** Calls `write` for each of `assets` in order, with a payload where it has to hold one. */
export async function placeAssets(
  { target, contents }: Job,
  assets: Asset[],
  write: (path: string, entry: Entry, payload?: SealedPayload) => void,
): Promise<Placement[]> {
  // `--store` can give one content two blobs.
  const keyOf = (file: FileAsset) =>
    `${contents.describe(file).sha256} ${recipeOf(file, target).compressor}`;
  const blobs = new Map<string, Blob>();
  const copies = new Map<string, number>();
  for (const file of assets.filter(isFileAsset)) {
    const { sha256, size } = contents.describe(file);
    copies.set(sha256, (copies.get(sha256) ?? 0) + 1);
    if (blobs.has(keyOf(file))) continue;
    const read = () => contents.read(file);
    blobs.set(keyOf(file), {
      sha256,
      size,
      recipe: recipeOf(file, target),
      origin: file.origin,
      read,
    });
  }

  const payloads = contents.pack([...blobs.values()])[Symbol.asyncIterator]();
  const packedAs = new Map<string, { sizes: Partial<Entry>; reused: boolean }>();
  const owners = new Map<string, string>();
  const placements: Placement[] = [];
  for (const asset of assets) {
    if (asset.kind === "directory") {
      const entry = { size: 0, ...asset.recorded };
      write(asset.path, entry);
      placements.push({ asset, entry, storedSize: 0, reused: false });
      continue;
    }
    const key = keyOf(asset);
    const packed: Packed | undefined = packedAs.has(key)
      ? undefined
      : (await payloads.next()).value;
    if (packed) packedAs.set(key, { sizes: storedSizes(packed), reused: packed.reused });
    const { sizes, reused = false } = packedAs.get(key) ?? {};
    const entry = { ...contents.describe(asset), ...sizes, ...asset.recorded };
    const duplicateOf = owners.get(payloadKey(entry));
    if (packed && duplicateOf === undefined) {
      owners.set(payloadKey(entry), asset.path);
      const seal = addToSeal(packed.seal, (copies.get(entry.sha256) ?? 1) - 1);
      write(asset.path, entry, { ...packed, seal });
      placements.push({ asset, entry, storedSize: payloadBytes(packed), reused });
    } else {
      write(asset.path, entry);
      placements.push({ asset, entry, storedSize: 0, duplicateOf, reused });
    }
  }
  return placements;
}
