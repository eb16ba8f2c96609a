import type { Attributes } from "../../../templates/tree.ts";
import type { Bytes } from "../../../templates/types.ts";
import { ancestors, compareText } from "../../base/asset-paths.ts";
import { EmbedAssetsError, quote } from "../../base/errors.ts";
import type { ItemStats } from "../../select/item.ts";

interface AssetBase {
  /** The canonical path in the generated filesystem. */
  path: string;
  /** Its path in the input, for messages. */
  origin: string;
  /** The time and execute bit, as far as the options ask to record them. */
  recorded: Pick<Attributes, "mtime" | "executable">;
}

export interface FileAsset extends AssetBase {
  kind: "file";
  realPath: string | undefined;
  stats: ItemStats;
  /** Matched by `--store`. */
  stored: boolean;
  /** Returns a fresh array, or a view of `scratch` when a file on disk fits in it. */
  read(scratch?: Bytes): Bytes;
}

export type Asset = FileAsset | (AssetBase & { kind: "directory" });

export function isFileAsset(asset: Asset): asset is FileAsset {
  return asset.kind === "file";
}

function pathClashError(path: string, first: Asset, second: Asset): EmbedAssetsError {
  const both =
    first.origin === second.origin
      ? "two inputs"
      : `${quote(first.origin)} and ${quote(second.origin)}`;
  const message = `${both} both need the path ${quote(path)}. Exclude or rename one, or separate them with --mount.`;
  return new EmbedAssetsError("INPUT", message, { path: second.origin });
}

/** Sorts by path, drops repeats and directories that other entries imply, and refuses clashes. */
export function mergeAssets(assets: Asset[]): Asset[] {
  const byPath = new Map<string, Asset>();
  for (const asset of assets) {
    const first = byPath.get(asset.path);
    if (!first) byPath.set(asset.path, asset);
    else if (first.kind === "file" || asset.kind === "file") {
      // Two inputs may reach the same file on disk, which is a repeat and no clash.
      const [a, b] = [first, asset].map((it) => (it.kind === "file" ? it.realPath : undefined));
      if (a === undefined || a !== b) throw pathClashError(asset.path, first, asset);
    }
  }
  for (const asset of assets) {
    for (const dir of ancestors(asset.path)) {
      const above = byPath.get(dir);
      if (above?.kind === "file") throw pathClashError(dir, above, asset);
      byPath.delete(dir);
    }
  }
  return [...byPath.values()].sort((a, b) => compareText(a.path, b.path));
}
