import { tryOrUndefined } from "../../../templates/host.ts";
import { splitPath } from "../../../templates/paths.ts";
import type { Bytes } from "../../../templates/types.ts";
import { compareText } from "../../base/asset-paths.ts";
import { withLineFeeds } from "../../base/content.ts";
import { isInside } from "../../base/disk-paths.ts";
import { type EmbedAssetsError, pathError, quote, withPathError } from "../../base/errors.ts";
import { checkFileSize, createLimitCounter } from "../../base/limits.ts";
import { option } from "../../base/option-names.ts";
import type { Asset } from "../../forms/asset.ts";
import { createGitignore, type IgnoredBy } from "../../select/gitignore.ts";
import type { Item } from "../../select/item.ts";
import type { Rules } from "../../select/rules.ts";
import {
  createSelector,
  type Defect,
  type Selector,
  type WalkEntry,
} from "../../select/selector.ts";
import type { Skipped } from "../options/report.ts";
import type { Controls } from "../options/types.ts";
import type { OpenedInput } from "./inputs.ts";
import { isInEmptySubmodule, SUBMODULE_REMEDY } from "./submodules.ts";
import type { EmbeddedPath } from "./unused-excludes.ts";

/** A file or a directory that was skipped because its name starts with a dot. */
export interface SkippedDot {
  name: string;
  /** If `--dot` would embed a file at or below this entry as `path`, that file's origin. */
  originOf(path: string): string | undefined;
}

/** The results so far. The walk of each input adds to the same object. */
export interface WalkResults {
  assets: Asset[];
  skipped: Skipped[];
  skippedDots: SkippedDot[];
  warnings: string[];
  /** The path of each link that leads out of its input. */
  linksOut: string[];
  /** Each embedded `.git` that no pattern spells out. */
  repositories: Item[];
  unusedIncludes: Set<string>;
  unusedExcludes: Set<string>;
  embedded: EmbeddedPath[];
  /** Counts each entry, and throws at a limit. */
  countEntry: ReturnType<typeof createLimitCounter>;
  onProgress: Controls["onProgress"];
}

export function noResults(rules: Rules, onProgress?: Controls["onProgress"]): WalkResults {
  return {
    assets: [],
    skipped: [],
    skippedDots: [],
    warnings: [],
    linksOut: [],
    repositories: [],
    unusedIncludes: new Set(rules.include),
    unusedExcludes: new Set(rules.exclude),
    embedded: [],
    countEntry: createLimitCounter(),
    onProgress,
  };
}

const linkProblems = {
  broken: `is a broken link. Fix it, leave it out with ${option("exclude")}, or use ${option("symlinks", "skip")}.`,
  loop: `is a link to a directory that contains it. Leave it out with ${option("exclude")}, or use ${option("symlinks", "skip")}.`,
  "forbidden-link": `is a link, which ${option("symlinks", "error")} forbids. Leave it out with ${option("exclude")}, or use ${option("symlinks", "follow")}.`,
};

function defectError(defect: Defect, { item }: WalkEntry, dir: WalkEntry): EmbedAssetsError {
  if (defect !== "misnamed") return pathError("INPUT", item.origin, linkProblems[defect]);
  const problem = `holds a name that is not valid UTF-8, ${quote(item.name)}. Rename it, or leave it out with ${option("exclude")}.`;
  return pathError("INPUT", dir.item.origin, problem);
}

function unicodeClashError(first: WalkEntry, second: WalkEntry): EmbedAssetsError {
  const problem = `and ${quote(second.item.origin)} are two Unicode spellings of one name. Rename one.`;
  return pathError("INPUT", first.item.origin, problem);
}

function ignoredInputError(
  { label }: OpenedInput,
  { ignoreFile: file, ignoreRule: rule }: IgnoredBy,
): EmbedAssetsError {
  const cause = file && rule ? `the rule ${quote(rule)} in ${quote(file)}` : "git";
  const problem = `is ignored by ${cause}. Drop ${option("gitignore", true)}, or choose another input. If the shell expanded a *, put the pattern in quotes.`;
  return pathError("INPUT", label, problem);
}

function readWithinLimit(item: Item, scratch: Bytes | undefined): Bytes {
  function allocate(size: number): Bytes | undefined {
    checkFileSize(item.origin, size);
    return scratch && size <= scratch.length ? scratch.subarray(0, size) : undefined;
  }
  return withPathError("INPUT", item.origin, () => item.read(allocate));
}

/** The file at `names` below `place`, if `selector` takes it. */
function findFile(
  selector: Selector,
  place: WalkEntry,
  [name, ...rest]: string[],
): Item | undefined {
  if (selector.whyLeftOut(place)) return undefined;
  if (name === undefined) return place.item.kind === "file" ? place.item : undefined;
  const [child] = selector.children(place, name);
  return child && findFile(selector, child, rest);
}

/** Adds to `found` what `rules` select below `root`, and why the rest is left out. */
export function walkInput(source: OpenedInput, root: Item, rules: Rules, found: WalkResults): void {
  const { gitignoreTop } = rules;
  const gitignore =
    gitignoreTop === undefined ? undefined : createGitignore(gitignoreTop, () => import.meta.url);
  const selector = createSelector(rules, source.locator, gitignore);
  const pathsOf = ({ item, names }: WalkEntry) => ({
    path: `/${[...source.at, ...names].join("/")}`,
    origin: item.origin,
  });

  function skippedDot(place: WalkEntry): SkippedDot {
    const own = `${pathsOf(place).path}/`;
    function originOf(path: string): string | undefined {
      if (!`${path}/`.startsWith(own)) return undefined;
      const withDots = createSelector({ ...rules, dot: true }, source.locator, gitignore);
      return tryOrUndefined(() => findFile(withDots, place, splitPath(path.slice(own.length))))
        ?.origin;
    }
    return { name: place.item.name, originOf };
  }

  /** Whether to embed an entry. It records a skip or a warning, and throws for a defect. */
  function checkEntry(place: WalkEntry, dir: WalkEntry): boolean {
    const { item } = place;
    const reason = selector.whyLeftOut(place);
    // `includesOf` resolves a link, which could fail, so a link that a pattern left out is spared.
    const mayResolve = !item.isLink || reason === undefined || reason === "link";
    if (mayResolve && found.unusedIncludes.size > 0) {
      for (const pattern of selector.includesOf(place)) found.unusedIncludes.delete(pattern);
    }
    const ignoredBy = reason === "excluded" && selector.ignoredBy(place);
    if (reason === "excluded") {
      const excludes = selector.excludesOf(place);
      for (const pattern of excludes) found.unusedExcludes.delete(pattern);
      if (ignoredBy && source.locator.file && excludes.length === 0)
        throw ignoredInputError(source, ignoredBy);
    }
    switch (reason) {
      case undefined:
        if (item.isLink && !isInside(root.realPath, item.realPath))
          found.linksOut.push(item.origin);
        return true;
      case "broken":
      case "loop":
      case "forbidden-link":
      case "misnamed":
        throw defectError(reason, place, dir);
      default:
        if (reason === "special") {
          found.warnings.push(
            `${quote(item.origin)} is a pipe, socket or device, and was skipped.`,
          );
        }
        if (reason === "dot") found.skippedDots.push(skippedDot(place));
        found.skipped.push({ path: item.origin, reason, ...ignoredBy });
        return false;
    }
  }

  function addFile(place: WalkEntry): void {
    const { item } = place;
    const stats = item.stat();
    const totalBytes = found.countEntry(
      item.origin,
      source.at.length + place.names.length - 1,
      stats.size,
    );
    found.onProgress?.({ doneBytes: 0, totalBytes });
    found.embedded.push({ names: place.names, at: source.at, origin: item.origin });
    found.assets.push({
      kind: "file",
      ...pathsOf(place),
      realPath: item.realPath,
      stats,
      recorded: selector.recorded(item, stats),
      skipsCompression: selector.isStored(place),
      isNamed: rules.include.length > 0 && selector.isNamed(place),
      read(scratch) {
        const bytes = readWithinLimit(item, scratch);
        return rules.eol ? withLineFeeds(item.name, bytes) : bytes;
      },
    });
  }

  function addDirectory(dir: WalkEntry): void {
    if (dir.parent) found.countEntry(dir.item.origin, source.at.length + dir.names.length, 0);
    const before = found.assets.length;
    const children = selector.children(dir).sort((a, b) => compareText(a.item.name, b.item.name));
    const taken = new Map<string | undefined, WalkEntry>();
    for (const place of children) {
      withPathError("INPUT", place.item.origin, () => {
        if (!checkEntry(place, dir)) return;
        const sameName = taken.get(place.names.at(-1));
        if (sameName) throw unicodeClashError(sameName, place);
        taken.set(place.names.at(-1), place);
        const filesBefore = found.embedded.length;
        if (place.item.kind === "file") addFile(place);
        else addDirectory(place);
        const isRepository = place.item.name === ".git" && found.embedded.length > filesBefore;
        if (isRepository && !selector.isSpelledOut(place)) found.repositories.push(place.item);
      });
    }
    if (found.assets.length > before) return;
    if (children.length === 0 && dir.item.realPath && isInEmptySubmodule(dir.item.realPath)) {
      found.warnings.push(
        `${quote(dir.item.origin)} is a git submodule that is not checked out. ${SUBMODULE_REMEDY}`,
      );
    }
    if (selector.keepsEmpty(dir, children) && source.at.length + dir.names.length > 0) {
      const recorded = selector.recorded(dir.item, dir.item.stat());
      found.assets.push({ kind: "directory", ...pathsOf(dir), recorded });
    } else if (dir.parent) {
      found.skipped.push({ path: dir.item.origin, reason: "empty" });
    }
  }

  withPathError("INPUT", source.label, () => {
    const top = { item: root, names: [] };
    const ignoredBy = selector.ignoredBy(top);
    if (ignoredBy) throw ignoredInputError(source, ignoredBy);
    addDirectory(top);
  });
}
