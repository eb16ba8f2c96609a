import type { Attributes } from "../../templates/tree.ts";
import { isInside } from "../base/disk-paths.ts";
import { isTemporaryName } from "../base/temporary.ts";
import type { Locator } from "./inputs.ts";
import type { Item, ItemStats } from "./item.ts";
import { isOutput } from "./own-output.ts";
import { type Admits, compilePattern, matches, type Pattern, reachesInto } from "./patterns.ts";
import type { Rules } from "./rules.ts";

/** An item, and how a walk got to it. */
export interface Place {
  item: Item;
  /** The path inside the input, in NFC. */
  names: string[];
  parent?: Place;
}

export type SkipReason =
  "dot" | "junk" | "excluded" | "not-included" | "link" | "special" | "empty" | "output";

/** Entries that stop a build, and that a live filesystem leaves out. */
export type Fault = "broken" | "misnamed" | "loop" | "forbidden-link";

/** Decides about one input. The generator and live filesystems both walk through it. */
export interface Selector {
  children(dir: Place): Place[];
  /** Why an entry is left out, if it is. */
  judge(place: Place): SkipReason | Fault | undefined;
  /** Whether a directory stays although no file in it is embedded. */
  keepsEmpty(dir: Place, children: Place[]): boolean;
  isStored(file: Place): boolean;
  /** The include patterns that match an entry. */
  includesOf(place: Place): string[];
  /** The time and execute bit, as far as they are to be recorded. */
  recorded(item: Item, stats: ItemStats): Pick<Attributes, "mtime" | "executable">;
}

const isJunk = (name: string) => /^(thumbs\.db|desktop\.ini|\.ds_store|icon\r)$/i.test(name);

function leadsBack({ item, parent }: Place): boolean {
  for (let above = parent; above; above = above.parent) {
    if (isInside(item.realPath, above.item.realPath)) return true;
  }
  return false;
}

export function createSelector(rules: Rules, locator?: Locator): Selector {
  const include = rules.include.map(compilePattern);
  const exclude = rules.exclude.map(compilePattern);
  const store = rules.store.map(compilePattern);
  const glob = locator?.glob === undefined ? [] : [compilePattern(`/${locator.glob}`)];

  const takesDots = rules.dot || locator?.file !== undefined;
  const isHidden = (name: string) =>
    isJunk(name) || (!takesDots && name.startsWith(".") && name !== ".well-known");
  const spells: Admits = (text, name) =>
    !isHidden(name) || (isJunk(name) ? text === name : text.startsWith("."));

  /** Such a directory appears, and changes its time, because of the run itself. */
  const holdsOutput = (item: Item) =>
    item.kind === "directory" && rules.own.some((own) => isInside(item.realPath, own));

  function judgeName(names: string[], isDirectory: boolean): SkipReason | undefined {
    if (exclude.some((pattern) => matches(pattern, names, isDirectory))) return "excluded";
    const wants = (patterns: Pattern[], admits?: Admits) =>
      patterns.some((it) =>
        isDirectory ? reachesInto(it, names, admits) : matches(it, names, false, admits),
      );
    if (names.some(isHidden) && !wants(include, spells) && !wants(glob, spells)) {
      const name = names.at(-1) ?? "";
      return isJunk(name) ? "junk" : isHidden(name) ? "dot" : "not-included";
    }
    const isWanted = [include, glob].every((patterns) => !patterns.length || wants(patterns));
    return isWanted ? undefined : "not-included";
  }

  function judge(place: Place): SkipReason | Fault | undefined {
    const { item, names } = place;
    if (isTemporaryName(item.name)) return "output";
    if (item.isLink) {
      // The name may settle it, and then the link is not even resolved.
      const asDirectory = judgeName(names, true);
      if (asDirectory === "excluded" && judgeName(names, false)) return asDirectory;
      if (rules.symlinks === "skip") return "link";
      if (asDirectory === "excluded" && item.kind === "broken") return asDirectory;
    }
    if (isOutput(rules.own, item, place.parent?.item)) return "output";
    const reason = judgeName(names, item.kind === "directory");
    if (reason) return reason;
    if (item.isLink && rules.symlinks === "error") return "forbidden-link";
    if (item.kind === "directory") return item.isLink && leadsBack(place) ? "loop" : undefined;
    return item.kind === "file" ? undefined : item.kind;
  }

  return {
    judge,
    children: (parent) =>
      parent.item
        .list()
        .map((item) => ({ item, names: [...parent.names, item.name.normalize("NFC")], parent })),
    keepsEmpty(dir, children) {
      if (rules.emptyDirs && !holdsOutput(dir.item)) return true;
      return children.some(({ item, names }) => {
        const isListed = (patterns: Pattern[]) => patterns.some((it) => matches(it, names, false));
        if (!/^\.(git)?keep$/.test(item.name) || isListed(exclude)) return false;
        return [include, glob].every((patterns) => !patterns.length || isListed(patterns));
      });
    },
    isStored: ({ names }) => store.some((pattern) => matches(pattern, names, false)),
    includesOf: ({ item, names }) =>
      include
        .filter((pattern) => matches(pattern, names, item.kind === "directory", spells))
        .map((pattern) => pattern.text),
    recorded(item, stats) {
      const mtime = rules.mtime !== "preserve" ? rules.mtime : holdsOutput(item) ? 0 : stats.mtime;
      const executable = rules.mode === "preserve" && item.kind === "file" && stats.executable;
      return { ...(mtime > 0 && { mtime }), ...(executable && { executable }) };
    },
  };
}
