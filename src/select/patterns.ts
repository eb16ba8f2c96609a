import path from "node:path";
import { expandBraces } from "../../templates/glob.ts";
import { EmbedAssetsError, quote } from "../base/errors.ts";
import { compileNameMatcher } from "./name-matcher.ts";

/** Can veto a segment's match of a name, as the selector does for `*` and `.env`. */
export type NameFilter = (segment: string, name: string) => boolean;

/** One way to read a pattern: its segments, and what it takes once a path has passed them. */
export interface ParsedPattern {
  segments: string[];
  /** `entry` is a file, or a directory with all below it. */
  takes: "entry" | "directory" | "file";
}

/** A node in a trie of segments. `a/b` and `a/c` share a step, so a long list is one lookup. */
interface Step {
  literals: Map<string, Step>;
  wildcards: Map<string, Step & { matches(name: string): boolean }>;
  /** The step for a `**` that follows this one. */
  anyDepth?: Step;
  /** This step is a `**`, so any name leads back to it. */
  isAnyDepth?: true;
  /** The patterns that match a file, or a directory, whose path ends at this step. */
  files: string[];
  directories: string[];
}

export const MAX_ALTERNATIVES = 10_000;

export function hasGlobSyntax(text: string): boolean {
  return /[*?[{\\]|[+@!]\(/.test(text);
}

/** Whether a segment can match more than one name. An escaped character is literal. */
export function isWildcard(segment: string): boolean {
  return hasGlobSyntax(segment.replace(/\\./gs, ""));
}

/** The one name that a segment with no wildcard matches. */
export function unescaped(segment: string): string {
  return segment.replace(/\\(.)/gs, "$1");
}

export function tooManyAlternatives(pattern: string): EmbedAssetsError {
  const problem = "has more than 10,000 alternatives. Use a wildcard in place of some braces.";
  return new EmbedAssetsError("OPTION", `the pattern ${quote(pattern)} ${problem}`);
}

export function alternativesOf(pattern: string): string[] {
  try {
    return expandBraces(pattern);
  } catch {
    throw tooManyAlternatives(pattern);
  }
}

/**
 * Reads backslashes as separators: on Windows all, and elsewhere those before a character that
 * needs no escape, so that `css\app.css` in a shared config means the same on both.
 */
export function normalizePattern(pattern: string): string {
  const slashed =
    path.sep === "\\"
      ? pattern.replaceAll("\\", "/")
      : pattern.replace(/\\(.|$)/gsu, (whole, next) =>
          /^[\p{L}\p{N}_.]?$/u.test(next) ? `/${next}` : whole,
        );
  return slashed.normalize("NFC");
}

/** Reads a pattern as `.gitignore` does: with no slash before its end, it matches at any depth. */
export function parseAsGitignore(pattern: string): ParsedPattern[] {
  return alternativesOf(pattern).map((expanded) => {
    const alternative = expanded
      .replace(/(?<=^|\/)\*{3,}(?=\/|$)/g, "**")
      .replace(/(?<=(^|\/)\*\*\/)$/, "*/");
    const names = alternative
      .replace(/\/\*\*$/, "")
      .split("/")
      .filter((it) => it !== "" && it !== ".");
    return {
      segments: /\/./s.test(alternative) ? names : ["**", ...names],
      takes: /\/(\*\*)?$/.test(alternative) ? "directory" : "entry",
    };
  });
}

/** A user's pattern means what it would to git, and also what it would as a Windows path. */
function parseUserPattern(pattern: string): ParsedPattern[] {
  const asGit = pattern.normalize("NFC").replace(/(?<![\\ ]) *\r?$/, "");
  const texts = new Set([normalizePattern(pattern), asGit]);
  return [...texts].filter(Boolean).flatMap(parseAsGitignore);
}

/** As in fast-glob, `!src/*` leaves out files only, and `!src/old` a directory too. */
export function parseNegatedInput(pattern: string): ParsedPattern[] {
  return parseAsGitignore(`/${pattern}`).map((it) => {
    const endsInWildcard = isWildcard(it.segments.at(-1) ?? "");
    return it.takes === "entry" && endsInWildcard ? { ...it, takes: "file" } : it;
  });
}

function newStep(): Step {
  return { literals: new Map(), wildcards: new Map(), files: [], directories: [] };
}

function stepAfter(from: Step, segment: string): Step {
  if (segment === "**") {
    from.anyDepth ??= { ...newStep(), isAnyDepth: true };
    return from.anyDepth;
  }
  if (isWildcard(segment)) {
    const known = from.wildcards.get(segment);
    const step = known ?? { ...newStep(), matches: compileNameMatcher(segment) };
    from.wildcards.set(segment, step);
    return step;
  }
  const name = unescaped(segment);
  const step = from.literals.get(name) ?? newStep();
  from.literals.set(name, step);
  return step;
}

export class PatternSet {
  readonly isEmpty: boolean;
  readonly #start = newStep();

  constructor(patterns: readonly string[], readingsOf: typeof parseAsGitignore = parseUserPattern) {
    this.isEmpty = patterns.length === 0;
    for (const pattern of patterns) {
      for (const { segments, takes } of readingsOf(pattern)) {
        const end = segments.reduce(stepAfter, this.#start);
        if (takes === "file") {
          end.files.push(pattern);
          continue;
        }
        const below = (takes === "directory" ? ["*", "**"] : ["**"]).reduce(stepAfter, end);
        below.files.push(pattern);
        for (const step of [end, below]) step.directories.push(pattern);
      }
    }
  }

  /** Walks the trie along the path `names`, and returns every step at which that can end. */
  #follow(names: readonly string[], allows: NameFilter = () => true): Step[] {
    if (this.isEmpty) return [];
    let reached = new Set([this.#start]);
    for (let depth = 0; ; depth++) {
      for (const { anyDepth } of reached) if (anyDepth) reached.add(anyDepth);
      const name = names[depth];
      if (name === undefined) return [...reached];
      const next = new Set<Step>();
      for (const step of reached) {
        const literal = step.literals.get(name);
        if (literal && allows(name, name)) next.add(literal);
        if (step.isAnyDepth && allows("**", name)) next.add(step);
        for (const [segment, wildcard] of step.wildcards) {
          if (wildcard.matches(name) && allows(segment, name)) next.add(wildcard);
        }
      }
      reached = next;
    }
  }

  /** The patterns that match a path. */
  matching(names: readonly string[], isDirectory: boolean, allows?: NameFilter): string[] {
    return this.#follow(names, allows).flatMap((it) => (isDirectory ? it.directories : it.files));
  }

  matches(names: readonly string[], isDirectory: boolean, allows?: NameFilter): boolean {
    return this.matching(names, isDirectory, allows).length > 0;
  }

  /** Whether something inside the directory `names` could match. */
  mayMatchInside(names: readonly string[], allows?: NameFilter): boolean {
    const steps = this.#follow(names, allows);
    return steps.some((it) => it.isAnyDepth || it.literals.size + it.wildcards.size > 0);
  }
}
