import type { Bytes } from "../../../templates/types.ts";
import { compareText } from "../../base/asset-paths.ts";
import { isInside } from "../../base/disk-paths.ts";
import { attempt, type EmbedAssetsError, pathError, quote } from "../../base/errors.ts";
import { checkFileSize, type createTally } from "../../base/limits.ts";
import type { Item } from "../../select/item.ts";
import type { Rules } from "../../select/rules.ts";
import { createSelector, type Fault, type Place } from "../../select/selector.ts";
import type { Skipped } from "../options/report.ts";
import type { Controls } from "../options/types.ts";
import type { Asset } from "./assets.ts";
import type { Source } from "./inputs.ts";
import type { Embedded } from "./slips.ts";
import { suspectName } from "./suspects.ts";

/** What the walks of all inputs add to. */
export interface Findings {
  assets: Asset[];
  skipped: Skipped[];
  warnings: string[];
  unusedIncludes: Set<string>;
  unusedExcludes: Set<string>;
  embedded: Embedded[];
  tally: ReturnType<typeof createTally>;
  onProgress: Controls["onProgress"];
}

const linkFaults = {
  broken: "is a broken link. Mend it, leave it out with --exclude, or use --symlinks skip.",
  loop: "is a link to a directory that contains it. Leave it out with --exclude, or use --symlinks skip.",
  "forbidden-link":
    "is a link, which --symlinks error forbids. Leave it out with --exclude, or use --symlinks follow.",
};

function faultError(fault: Fault, { item }: Place, dir: Place): EmbedAssetsError {
  if (fault !== "misnamed") return pathError("INPUT", item.origin, linkFaults[fault]);
  const problem = `holds a name that is not valid UTF-8, ${quote(item.name)}. Rename it, or leave it out with --exclude.`;
  return pathError("INPUT", dir.item.origin, problem);
}

function twinError(first: Place, second: Place): EmbedAssetsError {
  const problem = `and ${quote(second.item.origin)} are two Unicode spellings of one name. Rename one.`;
  return pathError("INPUT", first.item.origin, problem);
}

function readWithinLimit(item: Item, scratch: Bytes | undefined): Bytes {
  function allocate(size: number): Bytes | undefined {
    checkFileSize(item.origin, size);
    return scratch && size <= scratch.length ? scratch.subarray(0, size) : undefined;
  }
  return attempt("INPUT", item.origin, () => item.read(allocate));
}

export function walkSource(source: Source, root: Item, rules: Rules, found: Findings): void {
  const selector = createSelector(rules, source.locator);
  const placed = ({ item, names }: Place) => ({
    path: `/${[...source.at, ...names].join("/")}`,
    origin: item.origin,
  });

  function admit(place: Place, dir: Place): boolean {
    const { item } = place;
    const verdict = selector.judge(place);
    // Asking about a link resolves it, which must not happen to one that its name left out.
    const mayAsk = !item.isLink || verdict === undefined || verdict === "link";
    if (mayAsk && found.unusedIncludes.size > 0) {
      for (const pattern of selector.includesOf(place)) found.unusedIncludes.delete(pattern);
    }
    if (verdict === "excluded") {
      for (const pattern of selector.excludesOf(place)) found.unusedExcludes.delete(pattern);
    }
    switch (verdict) {
      case undefined:
        if (item.isLink && !isInside(root.realPath, item.realPath)) {
          found.warnings.push(`${quote(item.origin)} is a link that leads out of the input.`);
        }
        return true;
      case "broken":
      case "loop":
      case "forbidden-link":
      case "misnamed":
        throw faultError(verdict, place, dir);
      default:
        if (verdict === "special") {
          found.warnings.push(
            `${quote(item.origin)} is a pipe, socket or device, and was skipped.`,
          );
        }
        found.skipped.push({ path: item.origin, reason: verdict });
        return false;
    }
  }

  function addFile(place: Place): void {
    const { item } = place;
    const stats = item.stat();
    const totalBytes = found.tally(
      item.origin,
      source.at.length + place.names.length - 1,
      stats.size,
    );
    found.onProgress?.({ doneBytes: 0, totalBytes });
    const suspicion = suspectName(item);
    if (suspicion) found.warnings.push(`${quote(item.origin)} ${suspicion}`);
    found.embedded.push({ names: place.names, at: source.at, origin: item.origin });
    found.assets.push({
      kind: "file",
      ...placed(place),
      realPath: item.realPath,
      stats,
      recorded: selector.recorded(item, stats),
      stored: selector.isStored(place),
      read: (scratch) => readWithinLimit(item, scratch),
    });
  }

  function addDirectory(dir: Place): void {
    if (dir.parent) found.tally(dir.item.origin, source.at.length + dir.names.length, 0);
    const before = found.assets.length;
    const children = selector.children(dir).sort((a, b) => compareText(a.item.name, b.item.name));
    const taken = new Map<string | undefined, Place>();
    for (const place of children) {
      attempt("INPUT", place.item.origin, () => {
        if (!admit(place, dir)) return;
        const twin = taken.get(place.names.at(-1));
        if (twin) throw twinError(twin, place);
        taken.set(place.names.at(-1), place);
        if (place.item.kind === "file") addFile(place);
        else addDirectory(place);
      });
    }
    if (found.assets.length > before) return;
    if (selector.keepsEmpty(dir, children) && source.at.length + dir.names.length > 0) {
      const recorded = selector.recorded(dir.item, dir.item.stat());
      found.assets.push({ kind: "directory", ...placed(dir), recorded });
    } else if (dir.parent) {
      found.skipped.push({ path: dir.item.origin, reason: "empty" });
    }
  }

  attempt("INPUT", source.label, () => addDirectory({ item: root, names: [] }));
}
