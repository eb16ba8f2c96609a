// Tells the files that this tool wrote from those that it must leave alone.

import { statSync } from "node:fs";
import { pathError, withPathError } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import type { OutputPlace } from "../../format/output-places.ts";
import { checkFormat } from "../../format/read-header.ts";
import type { Options } from "../options/types.ts";

export function checkReplaceable(
  file: string,
  place: OutputPlace,
  { force, check }: Options,
): void {
  const stats = withPathError("OUTPUT", file, () => statSync(file, { throwIfNoEntry: false }));
  if (stats && !stats.isFile())
    throw pathError("OUTPUT", file, `is not a file. Choose another ${option("out")}.`);
  if (!stats?.size || force) return;
  const header = place.headerOf(file);
  checkFormat(
    file,
    header?.format ?? 0,
    `Upgrade embed-assets, or pass ${option("force", true)} to overwrite it.`,
  );
  if (header || check) return;
  throw pathError(
    "OUTPUT",
    file,
    `was not written by embed-assets. If you no longer need it, delete it. Otherwise, choose another ${option("out")}, or pass ${option("force", true)} to overwrite it.`,
  );
}
