// What a scan hands to a form: the files and empty directories that a module is to hold.
import type { Attributes } from "../../templates/tree.ts";
import type { Bytes } from "../../templates/types.ts";
import type { ItemStats } from "../select/item.ts";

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
  skipsCompression: boolean;
  /** An include spells out its name, so it is embedded on purpose. */
  isNamed: boolean;
  /** Returns a fresh array, or a view of `scratch` when a file on disk fits in it. */
  read(scratch?: Bytes): Bytes;
}

export type Asset = FileAsset | (AssetBase & { kind: "directory" });

export function isFileAsset(asset: Asset): asset is FileAsset {
  return asset.kind === "file";
}
