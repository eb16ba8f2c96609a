import { EmbedAssetsError, quote } from "../base/errors.ts";
import { option } from "../base/option-names.ts";
import {
  flag,
  type OneOrMore,
  type OptionCheck,
  oneOf,
  patterns,
  toList,
} from "../base/validate.ts";
import { alternativesOf } from "./patterns.ts";
import { parseTime } from "./time.ts";

/** Which files to take, and what to record about them. */
export interface Selection {
  /** Patterns, read as in `.gitignore`. @default every file */
  include?: OneOrMore<string> | undefined;
  /** Patterns that override `include`. */
  exclude?: OneOrMore<string> | undefined;
  /** Take names that start with a dot. @default false */
  dot?: boolean | undefined;
  /** @default "follow" */
  symlinks?: "follow" | "skip" | "error" | undefined;
  /** Keep directories with no files. @default false */
  emptyDirs?: boolean | undefined;
  /** `"none"`, `"preserve"`, an ISO date or Unix seconds. @default "none" */
  mtime?: string | number | Date | undefined;
  /** `"preserve"` keeps the owner's execute bit. @default "fixed" */
  mode?: "fixed" | "preserve" | undefined;
}

/** A selection with defaults filled in. `--dev` modules hold it as JSON, so keys may only be added. */
export interface Rules {
  include: string[];
  exclude: string[];
  store: string[];
  dot: boolean;
  symlinks: "follow" | "skip" | "error";
  emptyDirs: boolean;
  /** Milliseconds; 0 records none. */
  mtime: number | "preserve";
  mode: "fixed" | "preserve";
  /** Absent where line endings are preserved. */
  eol?: "lf";
  /** Present if `.gitignore` files are read: the highest folder to read outside a repository. */
  gitignoreTop?: string;
  /** The real paths of outputs. */
  own: string[];
}

export const selectionChecks: Record<keyof Selection, OptionCheck> = {
  include: patterns,
  exclude: patterns,
  dot: flag,
  symlinks: oneOf("follow", "skip", "error"),
  emptyDirs: flag,
  mtime: [
    '"none", "preserve", an ISO date or Unix seconds, from 1970 to 9999',
    (it) => it === "none" || it === "preserve" || parseTime(it) !== undefined,
  ],
  mode: oneOf("fixed", "preserve"),
};

export function selectionRules(selection: Selection & { store?: Selection["include"] }): Rules {
  const patternsOf = (key: "include" | "exclude" | "store") =>
    toList(selection[key]).map((pattern) => {
      // Called for its error, so that a pattern with too many is refused before any walk.
      alternativesOf(pattern);
      if (!/^!(?!\()/.test(pattern)) return pattern.normalize("NFC");
      const remedy =
        key === "include"
          ? `Use ${option("exclude")} ${quote(pattern.slice(1))}.`
          : 'Narrow the other patterns, or write "\\!" for a name that starts with "!".';
      const message = `${option(key)} ${quote(pattern)} starts with "!", but patterns cannot be negated. ${remedy}`;
      throw new EmbedAssetsError("OPTION", message);
    });
  return {
    include: patternsOf("include"),
    exclude: patternsOf("exclude"),
    store: patternsOf("store"),
    dot: selection.dot ?? false,
    symlinks: selection.symlinks ?? "follow",
    emptyDirs: selection.emptyDirs ?? false,
    mtime: selection.mtime === "preserve" ? "preserve" : (parseTime(selection.mtime) ?? 0),
    mode: selection.mode ?? "fixed",
    own: [],
  };
}
