// Finds the git repository or submodule around a real path, without running git.
import { readFileSync } from "node:fs";
import path from "node:path";
import { tryOrUndefined } from "../../templates/host.ts";
import { isInside, nearestFolderWith } from "../base/disk-paths.ts";
import { parseGitConfig } from "./git-config.ts";

/** The root of the repository that holds `dir`, if any does. */
export function repositoryOf(dir: string): string | undefined {
  return nearestFolderWith(".git", dir);
}

/** The folders that the `.gitmodules` file in `home` lists. */
function submodulesOf(home: string): string[] {
  const config = tryOrUndefined(() => readFileSync(path.join(home, ".gitmodules"), "utf8")) ?? "";
  return [...parseGitConfig(config)]
    .filter(([name, folder]) => /^submodule\..+\.path$/.test(name) && folder)
    .map(([, folder]) => path.resolve(home, folder));
}

/** The folder of the innermost submodule that is `location`, or holds it. */
export function submoduleAround(location: string): string | undefined {
  const parent = path.dirname(location);
  const home = nearestFolderWith(".gitmodules", parent);
  // A repository's submodules are listed inside it.
  if (!home || !isInside(repositoryOf(parent) ?? home, home)) return undefined;
  const submodule = submodulesOf(home).find((it) => isInside(it, location));
  if (submodule || home === location || repositoryOf(home) === home) return submodule;
  return submoduleAround(home);
}
