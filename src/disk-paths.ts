import { lstatSync, readlinkSync, realpathSync } from "node:fs";
import path from "node:path";
import { systemCode } from "./errors.ts";

/** Resolves links, also in a path that does not exist yet. */
export function realLocation(file: string): string {
  const absolute = path.resolve(file);
  try {
    return realpathSync.native(absolute);
  } catch (error) {
    if (path.dirname(absolute) === absolute) return absolute;
    const parent = realLocation(path.dirname(absolute));
    const isLink = systemCode(error) === "ENOENT" && lstatSync(absolute, { throwIfNoEntry: false });
    if (isLink) return realLocation(path.resolve(parent, readlinkSync(absolute)));
    return path.join(parent, path.basename(absolute));
  }
}

export function isInside(dir: string | undefined, file: string | undefined): boolean {
  if (dir === undefined || file === undefined) return false;
  return file === dir || file.startsWith(dir.endsWith(path.sep) ? dir : dir + path.sep);
}
