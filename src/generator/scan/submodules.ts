// A git submodule that is not checked out is an empty folder, which would be skipped in silence.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { tryOrUndefined } from "../../../templates/host.ts";
import { isInside, realLocation } from "../../base/disk-paths.ts";

export const SUBMODULE_REMEDY = 'Run "git submodule update --init".';

/** Whether `location` is a submodule that is not checked out, or lies in one. */
export function isInEmptySubmodule(location: string): boolean {
  const real = realLocation(location);
  for (let dir = path.dirname(real); ; dir = path.dirname(dir)) {
    const config = tryOrUndefined(() => readFileSync(path.join(dir, ".gitmodules"), "utf8")) ?? "";
    for (const [, name = ""] of config.matchAll(/^\s*path\s*=\s*"?(.*?)"?\s*$/gm)) {
      const submodule = path.join(dir, name);
      if (isInside(submodule, real)) return !tryOrUndefined(() => readdirSync(submodule))?.length;
    }
    if (dir === path.dirname(dir) || existsSync(path.join(dir, ".git"))) return false;
  }
}
