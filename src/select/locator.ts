import path from "node:path";
import { absolutePath } from "../base/disk-paths.ts";
import { DiskItem } from "./disk.ts";
import type { Item } from "./item.ts";

/** What narrows one input, beside the `Rules` that all inputs share. */
export interface Narrowing {
  /** The input is this one file of its directory. */
  file?: string;
  /** The input is what any of these match, from its directory. */
  glob?: string | string[];
  /**
   * What the `!` inputs leave out. The patterns match `base` followed by a path inside the input.
   * `base` is empty, except in the dev modules of releases before 0.6.
   */
  negated?: { base: string[]; patterns: string[] };
}

/** Where an input lies on disk. `--dev` modules hold it as JSON, so keys may only be added. */
export interface Locator extends Narrowing {
  dir: string;
}

/** The root to walk. For a file, that is its directory with nothing else in it. */
export function rootItem({ dir, file }: Locator): Item {
  const root = new DiskItem("", dir, absolutePath(dir));
  if (file !== undefined) {
    root.list = () => [
      new DiskItem(file, path.join(dir, file), absolutePath(file, absolutePath(dir))),
    ];
  }
  return root;
}
