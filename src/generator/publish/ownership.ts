// Tells the files that this tool wrote from those that it must leave alone.

import { lstatSync, statSync } from "node:fs";
import { isMissing, pathError, withPathError } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import { checkFormat, generatedHeader } from "../../format/read-header.ts";
import type { Options } from "../options/types.ts";

/**
 * A file's header, or `undefined` if this tool did not write it. A file that another run has just
 * deleted gives `{}`, since there is nothing left to overwrite.
 */
function headerUnlessGone(file: string): ReturnType<typeof generatedHeader> {
  try {
    return generatedHeader(file);
  } catch (error) {
    if (error instanceof Error && isMissing(error.cause)) return {};
    throw error;
  }
}

export function checkReplaceable(file: string, { force, check }: Options): void {
  const stats = withPathError("OUTPUT", file, () => statSync(file, { throwIfNoEntry: false }));
  if (stats && !stats.isFile())
    throw pathError("OUTPUT", file, `is not a file. Choose another ${option("out")}.`);
  if (!stats?.size || force) return;
  const header = headerUnlessGone(file);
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

export function isPart(file: string): boolean {
  const isFile = lstatSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
  return isFile && headerUnlessGone(file)?.kind === "part";
}
