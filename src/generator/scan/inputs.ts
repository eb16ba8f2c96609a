import { lstatSync } from "node:fs";
import path from "node:path";
import { tryOrUndefined } from "../../../templates/host.ts";
import { listedName } from "../../base/disk-paths.ts";
import { quote, withPathError } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import { DiskItem } from "../../select/disk.ts";
import type { Item } from "../../select/item.ts";
import { type Locator, type Narrowing, rootItem } from "../../select/locator.ts";
import { compileNameMatcher } from "../../select/name-matcher.ts";
import type { MountedInput, Plan } from "../options/plan.ts";
import { fileSystemItem } from "./filesystem-item.ts";
import { expandGlob, splitInput } from "./globs.ts";
import { isInEmptySubmodule, SUBMODULE_REMEDY } from "./submodules.ts";

/** An input, ready to be walked. */
export interface OpenedInput extends Omit<MountedInput, "input"> {
  /** The input as the user typed it, for messages. */
  label: string;
  /** The directory to walk, or `undefined` when the input does not exist. */
  root: Item | undefined;
  /** Where it is and what narrows it. An input that is a `FileSystem` has no `dir`. */
  locator: Narrowing & Partial<Locator>;
}

function isOnDisk(file: string): boolean {
  return Boolean(tryOrUndefined(() => lstatSync(file, { throwIfNoEntry: false })));
}

const isDirectory = (file: string) => new DiskItem("", file, file).kind === "directory";

/** Whether an input leaves files out, as `!src/draft` does. */
export function isNegation(input: unknown): input is `!${string}` {
  return (
    typeof input === "string" && /^![^(]/.test(input) && !isOnDisk(input.split(/[\\/]/)[0] ?? "")
  );
}

/** A path that exists is taken as it is, and only otherwise is it read as a glob. */
function locate(input: string): { locator: Locator; exists: boolean } {
  const existing = [input, input.replaceAll("\\", "/")].find(isOnDisk);
  if (existing !== undefined) {
    const { dir, base } = path.parse(existing);
    return {
      locator: isDirectory(existing) ? { dir: existing } : { dir: dir || ".", file: base },
      exists: true,
    };
  }
  const { dir, glob } = splitInput(input);
  // Called for its error: a directory that cannot be read must not be reported as missing.
  lstatSync(dir, { throwIfNoEntry: false });
  return { locator: glob ? { dir, glob: expandGlob(glob) } : { dir }, exists: isDirectory(dir) };
}

/** The steps from `from` to `dir`, in the letter case that a walk will find. */
function namesBetween(from: string, dir: string): string[] {
  const names = path.relative(from, dir).split(path.sep).filter(Boolean);
  return names.map((name, i) =>
    listedName(path.join(from, ...names.slice(0, i)), name).normalize("NFC"),
  );
}

const escapeName = (name: string) => name.replace(/[*?[\]{}()\\]/g, "\\$&");

/** The patterns of a `!` input, as paths from the folder `from`. */
function negatedPatterns(input: string, from: string): string[] {
  const { dir, glob } = splitInput(input.slice(1), from);
  const fixed = namesBetween(from, path.resolve(from, dir)).map(escapeName);
  return glob ? expandGlob(glob).map((it) => [...fixed, it].join("/")) : [fixed.join("/")];
}

/** Each rest of a pattern's `segments` that can be left once they have matched the folders `way`. */
function restsAfter(way: string[], segments: string[]): string[] {
  const [[name, ...below], [segment, ...rest]] = [way, segments];
  if (name === undefined) return [segments.join("/")];
  if (segment === "**") return [...restsAfter(below, segments), ...restsAfter(way, rest)];
  return segment && compileNameMatcher(segment)(name) ? restsAfter(below, rest) : [];
}

// A pattern that starts with `**` may also name folders between the working directory and an input,
// unless it would then leave out the whole input. For the input `web`, `**/web/drafts/**` gives
// `drafts/**`, and `**/web/**` gives nothing.
function patternsInside(dir: string, patterns: string[]): string[] {
  const way = namesBetween(".", dir);
  return patterns
    .filter((it) => it.startsWith("**/"))
    .flatMap((it) => restsAfter(way, it.split("/")))
    .filter((rest) => !patterns.includes(rest) && !/^(\*\*(\/\*)?)?$/.test(rest));
}

/** Gives a source for each input. A `!` input gives none, and narrows all the others. */
export function openInputs({ inputs, origin: { negationDir = "." } }: Plan): OpenedInput[] {
  const patterns = inputs
    .map(({ input }) => input)
    .filter(isNegation)
    .flatMap((input) => negatedPatterns(input, negationDir));
  function negationsFor(dir: string): Narrowing {
    if (patterns.length === 0) return {};
    const base = namesBetween(negationDir, dir);
    const inside = negationDir === "." ? [] : patternsInside(dir, patterns);
    const more = inside.map((it) => [...base.map(escapeName), it].join("/"));
    return { negated: { base, patterns: [...patterns, ...more] } };
  }
  return inputs
    .filter(({ input }) => !isNegation(input))
    .map(({ input, ...place }) => {
      if (typeof input !== "string") {
        const root = withPathError("INPUT", "/", () => fileSystemItem(input, "/", input.stat("/")));
        return { label: "the filesystem", root, locator: negationsFor(negationDir), ...place };
      }
      const { locator, exists } = withPathError("INPUT", input, () => locate(input));
      const root = exists ? rootItem(locator) : undefined;
      return {
        label: input,
        root,
        locator: { ...locator, ...negationsFor(locator.dir) },
        ...place,
      };
    });
}

/** What to do about an input that does not exist. */
export function remedyForMissing({ label, locator }: OpenedInput): string {
  if (isInEmptySubmodule(label))
    return `It lies in a git submodule that is not checked out. ${SUBMODULE_REMEDY}`;
  return !locator.glob && /\.[cm]?[jt]s$/.test(label)
    ? `If it is the module to write, pass ${option("out", undefined, "-o")} ${quote(label)}.`
    : "Check the path, or build it first.";
}
