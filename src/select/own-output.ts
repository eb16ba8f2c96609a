import { readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { isInside } from "../base/disk-paths.ts";
import { unlessMissing } from "../base/errors.ts";
import { isSidecarOrGone, SIDECAR_EXTENSION, sidecarPathOf } from "../format/sidecar-file.ts";
import type { Item } from "./item.ts";

/** A `FileSystem` input has no disk paths, so an output in it is known by its name and bytes. */
function isViewOfOutput(own: string, item: Item, parent: Item | undefined): boolean {
  if (item.realPath !== undefined || item.kind !== "file") return false;
  const isPart = parent?.name === basename(own);
  if (!isPart && item.name !== basename(own)) return false;
  const file = isPart ? join(own, item.name) : own;
  return (
    Boolean(statSync(file, { throwIfNoEntry: false })?.isFile()) &&
    // Another run may remove the output meanwhile.
    (unlessMissing(() => readFileSync(file).equals(item.read())) ?? true)
  );
}

/**
 * Whether an item is one of the outputs at the real paths `own`, lies in one, or is the sidecar that
 * an earlier run left beside one.
 */
export function isOutput(own: string[], item: Item, parent: Item | undefined): boolean {
  const isAt = (path: string) =>
    isInside(path, item.realPath) || isViewOfOutput(path, item, parent);
  if (own.some(isAt)) return true;
  return (
    item.name.endsWith(SIDECAR_EXTENSION) &&
    own.map(sidecarPathOf).some((it) => isAt(it) && isSidecarOrGone(it))
  );
}
