// A `!` input is resolved against its folder, and leaves out the files that it then names. The walk
// of an input sees only paths inside that input, so this file restates each `!` input in those terms:
//
//   folder    ! input            input           pattern for the walk
//   /p/app    !../**/*.map       /p/app/public   **/*.map
//   /p/app    !*.json            /p              app/*.json
//   /p/app    !*.json            /p/web          none
//
// The result does not say where the project lies, so a dev module can hold it.
import path from "node:path";
import { listedName } from "../../base/disk-paths.ts";
import { compileNameMatcher } from "../../select/name-matcher.ts";
import {
  isWildcard,
  type ParsedPattern,
  parseNegatedInput,
  unescaped,
} from "../../select/patterns.ts";
import { expandGlob, splitInput } from "./globs.ts";

/** One alternative of a `!` input: a pattern, and the absolute path that it is matched from. */
export interface Negation extends ParsedPattern {
  base: string;
  /** The input as it was typed, without its `!` and with its braces expanded. */
  text: string;
}

const namesOf = (location: string) => location.split(path.sep).filter(Boolean);
const escapeName = (name: string) => name.replace(/[*?[\]{}()\\]/g, "\\$&");

/** The absolute path of `dir`, with its names in NFC and in the letter case that a walk will find. */
function asListed(dir: string): string {
  const way = path.relative(".", dir);
  // The way is absolute if it leads to another drive.
  const { root } = path.parse(way);
  const start = root.toUpperCase() || process.cwd();
  return namesOf(way.slice(root.length))
    .reduce((parent, name) => path.join(parent, listedName(parent, name)), start)
    .normalize("NFC");
}

/** Reads a `!` input that was written in `folder`. */
export function parseNegation(input: string, folder: string): Negation[] {
  const { dir, glob } = splitInput(input.slice(1), folder);
  const base = asListed(path.resolve(folder, dir));
  if (!glob) return [{ base, segments: [], takes: "entry", text: dir }];
  return expandGlob(glob).flatMap((alternative) => {
    // Braces can hide a `..`, as in `{../web,public}/*.map`.
    const [, up = "", rest = ""] = /^((?:\.\.?\/)*)(.*)$/s.exec(alternative) ?? [];
    const text = `${dir}/${alternative}`;
    return parseNegatedInput(rest).map((it) => ({ ...it, base: path.join(base, up, "."), text }));
  });
}

/** Each rest of `segments` that can be left once they have been matched along the folders `way`. */
function restsAfter(way: string[], segments: string[]): string[][] {
  const [[name, ...below], [segment, ...rest]] = [way, segments];
  if (name === undefined || segment === undefined) return [segments];
  if (segment === "**") return [...restsAfter(below, segments), ...restsAfter(way, rest)];
  const isMatch = isWildcard(segment)
    ? compileNameMatcher(segment)(name)
    : unescaped(segment) === name;
  return isMatch ? restsAfter(below, rest) : [];
}

/** What a pattern says about the inside of the folder that `way` leads to. `**` is all of it. */
function patternsAfter(way: string[], { segments, takes }: ParsedPattern): string[] {
  return restsAfter(way, segments).flatMap((rest) => {
    if (rest.length === 0) return takes === "file" ? [] : "**";
    return rest.join("/") + (takes === "directory" ? "/**" : "");
  });
}

/** The rule: what a `!` input names inside the absolute path `dir`. */
function namedInside(dir: string, { base, segments, takes }: Negation): string[] {
  const absolute = [...namesOf(base).map(escapeName), ...segments];
  return patternsAfter(namesOf(dir), { segments: absolute, takes });
}

const sparesSomeFile = (pattern: string) => !/^\*\*(\/\*)?$/.test(pattern);

// The exception: a `!` input that starts with `**`, after any `../`, also reaches inputs outside the
// folder that it names, since `!**/*.map` is written to ship no maps at all. One with no `../` may
// also spell out the way from the working directory, as `!**/web/drafts/**` does in `web`'s config.
function reachedByLeadingStars(dir: string, negation: Negation): string[] {
  if (!/^(\.\.?\/)*\*{2,}(\/|$)/.test(negation.text)) return [];
  const from = (start: string) => patternsAfter(namesOf(path.relative(start, dir)), negation);
  const hasParent = negation.text.includes("../");
  return [...from(negation.base), ...(hasParent ? [] : from(asListed(".")).filter(sparesSomeFile))];
}

/** The patterns that leave out, inside the input `dir`, what `negations` name. No link is resolved. */
export function negatedInside(dir: string, negations: Negation[]): string[] {
  const location = asListed(dir);
  const patterns = negations.flatMap((it) => [
    ...namedInside(location, it),
    ...reachedByLeadingStars(location, it),
  ]);
  return [...new Set(patterns)];
}
