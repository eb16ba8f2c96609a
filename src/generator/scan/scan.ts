import { EmbedAssetsError, pathError, quote } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import { count } from "../../base/sizes.ts";
import { type Asset, isFileAsset } from "../../forms/asset.ts";
import type { Plan } from "../options/plan.ts";
import { reasonOf, type Skipped } from "../options/report.ts";
import type { Controls } from "../options/types.ts";
import { warnAboutArguments, warnAboutEmptyDirectoryChoices } from "./argument-warnings.ts";
import { mergeAssets } from "./assets.ts";
import {
  findOddNames,
  type Remarks,
  remarksOnLinksOut,
  toRemarks,
  warnAboutCompressedCopies,
} from "./file-warnings.ts";
import { remarkIfAllIgnored, warnAboutRepositories } from "./git-warnings.ts";
import { type OpenedInput, openInputs, remedyForMissing } from "./inputs.ts";
import { SUBMODULE_REMEDY } from "./submodules.ts";
import { noResults, type SkippedDot, type WalkResults, walkInput } from "./walk.ts";

export interface Scan extends Remarks {
  /** Sorted by path. */
  assets: Asset[];
  sources: OpenedInput[];
  skipped: Skipped[];
  skippedDots: SkippedDot[];
}

/** A submodule that is not checked out is the likely reason why files are missing. */
function submoduleHint({ warnings }: WalkResults): string {
  const warning = warnings.find((it) => it.endsWith(SUBMODULE_REMEDY));
  return warning ? ` ${warning}` : "";
}

function emptyError(label: string, found: WalkResults): EmbedAssetsError {
  const { skipped } = found;
  const reasons = [...new Set(skipped.map(reasonOf))].join(", ");
  const why = skipped.length ? ` (${count(skipped.length, "path")} skipped: ${reasons})` : "";
  const problem = `selects no file${why}. Check the path and the patterns, or pass ${option("allowEmpty", true)}.${submoduleHint(found)}`;
  return pathError("INPUT", label, problem);
}

/** Finds what to embed, from names and `stat` alone. */
export function scan(plan: Plan, onProgress?: Controls["onProgress"]): Scan {
  const { inputs, rules, options } = plan;
  const sources = openInputs(plan);
  const found = noResults(rules, onProgress);
  if (sources.length === 0) {
    const message =
      'every input starts with "!", which only leaves files out. Name what to embed too.';
    throw new EmbedAssetsError("INPUT", message);
  }
  const missing = sources.filter(({ root }) => !root);
  for (const source of missing) {
    const error = pathError("INPUT", source.label, `does not exist. ${remedyForMissing(source)}`);
    if (!options.allowEmpty) throw error;
    found.warnings.push(error.message);
  }
  const emptySources: OpenedInput[] = [];
  for (const source of sources) {
    const before = found.assets.length;
    if (source.root) walkInput(source, source.root, rules, found);
    // A file input may be excluded without an error, since a shell's `*` may have named it.
    const isFile = source.locator.file !== undefined;
    if (found.assets.length === before && !isFile) emptySources.push(source);
  }

  const [unused] = found.unusedIncludes;
  if (unused !== undefined && missing.length === 0) {
    const message = `${option("include")} ${quote(unused)} matches nothing. Patterns match paths inside the input, and not in excluded or dot directories. Fix it or remove it.${submoduleHint(found)}`;
    throw new EmbedAssetsError("INPUT", message);
  }
  const files = found.assets.filter(isFileAsset);
  const empty = emptySources[0] ?? (files.length > 0 ? undefined : sources[0]);
  if (empty && !options.allowEmpty) throw emptyError(empty.label, found);

  const typedInputs = inputs.flatMap(({ input }) => (typeof input === "string" ? input : []));
  const { warnings, notes } = toRemarks(findOddNames(files), rules);
  const links = remarksOnLinksOut([...new Set(found.linksOut)], options.symlinks === "follow");
  // Beside other files, an input that git ignores may be meant to be empty, as a folder of uploads is.
  const onIgnored = sources.flatMap((it) => remarkIfAllIgnored(it, rules));
  return {
    assets: mergeAssets(found.assets),
    sources,
    skipped: found.skipped,
    skippedDots: found.skippedDots,
    notes: [...notes, ...links.notes, ...(files.length > 0 ? onIgnored : [])],
    warnings: [
      ...found.warnings,
      ...links.warnings,
      ...warnings,
      ...warnAboutRepositories(found.repositories, sources, rules),
      ...(files.length === 0 ? onIgnored : []),
      ...warnAboutEmptyDirectoryChoices(
        typedInputs.concat(rules.include, rules.exclude, rules.store),
      ),
      ...warnAboutCompressedCopies(files, rules),
      ...warnAboutArguments(sources, rules.exclude, found.unusedExcludes, found.embedded),
    ],
  };
}

/** The assets of each input in turn. Unlike `scan`, it accepts an input that is missing or empty. */
export function assetsByInput(plan: Plan): Asset[][] {
  const { rules } = plan;
  return openInputs(plan).map((source) => {
    const found = noResults(rules);
    if (source.root) walkInput(source, source.root, rules, found);
    return found.assets;
  });
}
