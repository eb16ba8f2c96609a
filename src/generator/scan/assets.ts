import { ancestors, compareText } from "../../base/asset-paths.ts";
import { EmbedAssetsError, quote } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import type { Asset } from "../../forms/asset.ts";

function pathClashError(path: string, first: Asset, second: Asset): EmbedAssetsError {
  const both =
    first.origin === second.origin
      ? "two inputs"
      : `${quote(first.origin)} and ${quote(second.origin)}`;
  const message = `${both} both need the path ${quote(path)}. Exclude or rename one, or separate them with ${option("mount")}.`;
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
