// Finds git submodules from the `.gitmodules` files that list them.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { tryOrUndefined } from "../../templates/host.ts";
import { isInside } from "../base/disk-paths.ts";

/** The folder of the innermost submodule that is the real path `real`, or holds it. */
export function submoduleAround(real: string): string | undefined {
  for (let dir = path.dirname(real); ; dir = path.dirname(dir)) {
    const config = tryOrUndefined(() => readFileSync(path.join(dir, ".gitmodules"), "utf8")) ?? "";
    for (const [, name = ""] of config.matchAll(/^\s*path\s*=\s*"?(.*?)"?\s*$/gm)) {
      const submodule = path.resolve(dir, name);
      if (isInside(submodule, real)) return submodule;
    }
    if (dir === path.dirname(dir) || existsSync(path.join(dir, ".git"))) return undefined;
  }
}
