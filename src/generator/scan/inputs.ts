import { lstatSync } from "node:fs";
import path from "node:path";
import { tryOrUndefined } from "../../../templates/host.ts";
import { quote, withPathError } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import { DiskItem } from "../../select/disk.ts";
import type { Item } from "../../select/item.ts";
import { type Locator, type Narrowing, rootItem } from "../../select/locator.ts";
import type { MountedInput, Plan } from "../options/plan.ts";
import { fileSystemItem } from "./filesystem-item.ts";
import { expandGlob, splitInput } from "./globs.ts";
import { negatedInside, parseNegation } from "./negations.ts";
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

/** Gives a source for each input. A `!` input gives none, and narrows all the others. */
export function openInputs({ inputs, origin: { negationDir = "." } }: Plan): OpenedInput[] {
  const negations = inputs.flatMap(({ input }) =>
    isNegation(input) ? parseNegation(input, negationDir) : [],
  );
  const negationsFor = (dir: string): Narrowing =>
    negations.length > 0 ? { negated: { base: [], patterns: negatedInside(dir, negations) } } : {};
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
