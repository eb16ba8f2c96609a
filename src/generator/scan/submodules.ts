// A git submodule that is not checked out is an empty folder, which would be skipped in silence.
import { readdirSync } from "node:fs";
import { tryOrUndefined } from "../../../templates/host.ts";
import { realLocation } from "../../base/disk-paths.ts";
import { submoduleAround } from "../../select/repositories.ts";

export const SUBMODULE_REMEDY = 'Run "git submodule update --init".';

/** Whether `location` is a submodule that is not checked out, or lies in one. */
export function isInEmptySubmodule(location: string): boolean {
  const submodule = submoduleAround(realLocation(location));
  return submodule !== undefined && !tryOrUndefined(() => readdirSync(submodule))?.length;
}
