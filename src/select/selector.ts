import { tryOrUndefined } from "../../templates/host.ts";
import { splitPath } from "../../templates/paths.ts";
import type { Attributes } from "../../templates/tree.ts";
import { isInside } from "../base/disk-paths.ts";
import { isTemporaryName } from "../base/temporary.ts";
import { toList } from "../base/validate.ts";
import type { Gitignore, IgnoredBy, IgnoreScope } from "./gitignore.ts";
import type { Item, ItemStats } from "./item.ts";
import type { Locator, Narrowing } from "./locator.ts";
import { isOutput } from "./own-output.ts";
import {
  type NameFilter,
  type ParsedPattern,
  PatternSet,
  parseAsGitignore,
  parseNegatedInput,
  unescaped,
} from "./patterns.ts";
import type { Rules } from "./rules.ts";

/** An item, with its path in the input and the directory that the walk came from. */
export interface WalkEntry {
  item: Item;
  /** The path inside the input, in NFC. */
  names: string[];
  parent?: WalkEntry;
}

export type SkipReason =
  "dot" | "junk" | "excluded" | "not-included" | "link" | "special" | "empty" | "output";

/** Entries that stop a build, and that a live filesystem leaves out. */
export type Defect = "broken" | "misnamed" | "loop" | "forbidden-link";

/** Decides what to take from one input, for the generator and for live filesystems alike. */
export interface Selector {
  /** A directory's entries, unfiltered. With `only`, just those whose name in NFC is that. */
  children(dir: WalkEntry, only?: string): WalkEntry[];
  /** Why an entry is left out, if it is. */
  whyLeftOut(place: WalkEntry): SkipReason | Defect | undefined;
  /** What makes git ignore an entry or the input's root, if `.gitignore` files are read. */
  ignoredBy(place: WalkEntry): IgnoredBy | undefined;
  /** Whether a directory stays although no file in it is embedded. */
  keepsEmpty(dir: WalkEntry, children: WalkEntry[]): boolean;
  isStored(file: WalkEntry): boolean;
  /** Whether an include matches a file by its exact name, and not through a wildcard. */
  isNamed(file: WalkEntry): boolean;
  /** Whether an include or the input's glob reaches an entry by spelling out its name. */
  isSpelledOut(place: WalkEntry): boolean;
  /** The include patterns that match an entry. */
  includesOf(place: WalkEntry): string[];
  /** The exclude patterns that match an entry. It does not resolve a link. */
  excludesOf(place: WalkEntry): string[];
  /** The time and execute bit, as far as they are to be recorded. */
  recorded(item: Item, stats: ItemStats): Pick<Attributes, "mtime" | "executable">;
}

const isJunk = (name: string) => /^(thumbs\.db|desktop\.ini|\.ds_store|icon\r)$/i.test(name);

/** The last segment of a pattern, without its escapes. */
const lastNameOf = (pattern: string) => unescaped(pattern.replace(/.*\//s, ""));

function linksToAncestor({ item, parent }: WalkEntry): boolean {
  for (let above = parent; above; above = above.parent) {
    if (isInside(item.realPath, above.item.realPath)) return true;
  }
  return false;
}

/** An older `--dev` module may hold an empty alternative, already expanded. It matches nothing. */
function parseGlobInput(pattern: string): ParsedPattern[] {
  return splitPath(pattern).length > 0 ? parseAsGitignore(`/${pattern}`) : [];
}

export function createSelector(
  rules: Rules,
  locator: Narrowing & Partial<Locator>,
  gitignore?: Gitignore,
): Selector {
  const include = new PatternSet(rules.include);
  const exclude = new PatternSet(rules.exclude);
  const store = new PatternSet(rules.store);
  // An empty PatternSet takes every file. A glob that expanded to no patterns has to take none, so
  // it becomes `""`, which never matches.
  const globs = locator.glob?.length === 0 ? [""] : toList(locator.glob);
  const glob = new PatternSet(globs, parseGlobInput);
  const { base = [], patterns = [] } = locator.negated ?? {};
  const negated = new PatternSet(patterns, parseNegatedInput);
  const isExcluded = (names: string[], isDirectory: boolean) =>
    exclude.matches(names, isDirectory) ||
    (!negated.isEmpty && negated.matches([...base, ...names], isDirectory));

  const takesDots = rules.dot || locator.file !== undefined;
  const isHidden = (name: string) =>
    isJunk(name) || (!takesDots && name.startsWith(".") && name !== ".well-known");
  /** A dot name matches only a segment that starts with a dot, and junk only its exact name. */
  const asksForHidden: NameFilter = (segment, name) =>
    !isHidden(name) || (isJunk(name) ? segment === name : segment.startsWith("."));

  /** The run itself creates or touches a directory with an output in it, so its time is ignored. */
  const holdsOutput = (item: Item) =>
    item.kind === "directory" && rules.own.some((own) => isInside(item.realPath, own));

  // A live filesystem makes new entries on each call, and so reads the `.gitignore` files again.
  const scopes = new WeakMap<WalkEntry, IgnoreScope | undefined>();
  function scopeOf(dir: WalkEntry): IgnoreScope | undefined {
    const { item, parent } = dir;
    if (gitignore && !scopes.has(dir))
      scopes.set(dir, parent ? scopeOf(parent)?.enter(item) : gitignore(item, locator.dir));
    return scopes.get(dir);
  }
  const ignoredBy = (place: WalkEntry) =>
    place.parent ? scopeOf(place.parent)?.match(place.item) : scopeOf(place)?.ignoredBy;

  function whyNameLeftOut(names: string[], isDirectory: boolean): SkipReason | undefined {
    if (isExcluded(names, isDirectory)) return "excluded";
    const wants = (patterns: PatternSet, allows?: NameFilter) =>
      isDirectory ? patterns.mayMatchInside(names, allows) : patterns.matches(names, false, allows);
    if (![include, glob].every((patterns) => patterns.isEmpty || wants(patterns)))
      return "not-included";
    if (!names.some(isHidden) || wants(include, asksForHidden) || wants(glob, asksForHidden))
      return undefined;
    const name = names.at(-1) ?? "";
    return isJunk(name) ? "junk" : isHidden(name) ? "dot" : "not-included";
  }

  function whyLeftOut(place: WalkEntry): SkipReason | Defect | undefined {
    const { item, names } = place;
    if (isTemporaryName(item.name)) return "output";
    if (item.isLink) {
      // Resolving a link can fail, so first see whether it is left out as a file and as a directory.
      const asDirectory = whyNameLeftOut(names, true);
      if (asDirectory === "excluded" && whyNameLeftOut(names, false)) return asDirectory;
      if (ignoredBy(place)) return "excluded";
      if (rules.symlinks === "skip") return "link";
      if (asDirectory === "excluded" && item.kind === "broken") return asDirectory;
    }
    if (isOutput(rules.own, item, place.parent?.item)) return "output";
    const reason = whyNameLeftOut(names, item.kind === "directory");
    if (reason) return reason;
    if (ignoredBy(place)) return "excluded";
    // Emacs marks a file that it is editing with a link to nowhere.
    if (item.kind === "broken" && item.name.startsWith(".#")) return "junk";
    if (item.isLink && rules.symlinks === "error") return "forbidden-link";
    if (item.isLink && item.kind === "directory" && linksToAncestor(place)) return "loop";
    return item.kind === "file" || item.kind === "directory" ? undefined : item.kind;
  }

  const childrenOf: Selector["children"] = (parent, only) =>
    parent.item
      .list(only)
      .map((item) => ({ item, names: [...parent.names, item.name.normalize("NFC")], parent }))
      .filter(({ names }) => only === undefined || names.at(-1) === only);

  /** Whether a directory is there only for files that git ignores, so that a fresh clone lacks it. */
  function holdsOnlyIgnored(children: WalkEntry[]): boolean {
    const isIgnored = (it: WalkEntry) =>
      ignoredBy(it) ||
      (!it.item.isLink &&
        it.item.kind === "directory" &&
        tryOrUndefined(() => holdsOnlyIgnored(childrenOf(it))));
    return gitignore !== undefined && children.length > 0 && children.every(isIgnored);
  }

  return {
    whyLeftOut,
    ignoredBy,
    children: childrenOf,
    keepsEmpty(dir, children) {
      if (rules.emptyDirs && !holdsOutput(dir.item)) return !holdsOnlyIgnored(children);
      return children.some((child) => {
        const { item, names } = child;
        if (!/^\.(git)?keep$/.test(item.name) || isExcluded(names, false) || ignoredBy(child))
          return false;
        return [include, glob].every((it) => it.isEmpty || it.matches(names, false));
      });
    },
    isStored: ({ names }) => store.matches(names, false),
    isNamed: ({ names }) =>
      include.matching(names, false).some((it) => lastNameOf(it) === names.at(-1)),
    isSpelledOut({ item, names }) {
      const spells: NameFilter = (segment, name) => name !== names.at(-1) || segment === name;
      return [include, glob].some((it) =>
        item.kind === "directory"
          ? it.mayMatchInside(names, spells)
          : it.matches(names, false, spells),
      );
    },
    includesOf: ({ item, names }) =>
      include.matching(names, item.kind === "directory", asksForHidden),
    excludesOf: ({ item, names }) =>
      exclude.matching(names, item.isLink || item.kind === "directory"),
    recorded(item, stats) {
      const mtime = rules.mtime !== "preserve" ? rules.mtime : holdsOutput(item) ? 0 : stats.mtime;
      const executable = rules.mode === "preserve" && item.kind === "file" && stats.executable;
      return { ...(mtime > 0 && { mtime }), ...(executable && { executable }) };
    },
  };
}
