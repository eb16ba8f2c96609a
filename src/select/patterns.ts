import path from "node:path";
import picomatch from "picomatch";
import { expandBraces } from "../../templates/glob.ts";

interface Segment {
  text: string;
  matches(name: string): boolean;
}

/** One alternative of a pattern. Having passed `directoryEnd` segments, a directory matches. */
interface Route {
  segments: Segment[];
  directoryEnd: number;
}

export interface Pattern {
  text: string;
  routes: Route[];
}

/** Whether the pattern segment `text` may stand for `name`. Hidden names have to be spelled. */
export type Admits = (text: string, name: string) => boolean;

const anyDepth: Segment = { text: "**", matches: () => true };
const anyName: Segment = { text: "*", matches: () => true };

export function hasGlobSyntax(text: string): boolean {
  return /[*?[{\\]|[+@!]\(/.test(text);
}

/**
 * On Windows every backslash is a separator. Elsewhere it escapes, except before a character
 * that needs no escape, so that `css\app.css` in a shared config means the same on both.
 */
export function normalizePattern(pattern: string, platform: { sep: string } = path): string {
  const slashed =
    platform.sep === "\\"
      ? pattern.replaceAll("\\", "/")
      : pattern.replace(/\\(.|$)/gsu, (whole, next) =>
          /^[\p{L}\p{N}_.]?$/u.test(next) ? `/${next}` : whole,
        );
  return slashed.normalize("NFC");
}

/** Escapes what picomatch would read as a regular expression or as quoting. */
function escapeOutsideExtglobs(text: string): string {
  const opened: boolean[] = [];
  return text.replace(/\\.|\[[^\]]+\]|[?*+@!]?\(|[)|"+]/gs, (token, offset: number) => {
    if (token.startsWith("\\") || token.startsWith("[")) return token;
    if (token.endsWith("(")) {
      const isExtglob = token.length === 2 && text.includes(")", offset);
      opened.push(isExtglob);
      return isExtglob ? token : `${token.slice(0, -1).replace("+", "\\+")}\\(`;
    }
    const isSyntax = token === ")" ? opened.pop() : token === "|" && opened.includes(true);
    return isSyntax ? token : `\\${token}`;
  });
}

function compileSegment(text: string): Segment {
  if (text === "**") return anyDepth;
  const unescaped = text.replace(/\\(.)/gs, "$1");
  if (!hasGlobSyntax(text.replace(/\\./gs, ""))) {
    return { text: unescaped, matches: (name) => name === unescaped };
  }
  const options = { dot: true, posix: true, nonegate: true, windows: false, flags: "s" };
  // Route files such as `[...slug].*` are named with brackets, so those also match themselves.
  const bracketsEscaped = text.replace(/\\.|[[\]]/gs, (it) => (it.length > 1 ? it : `\\${it}`));
  const readings = [...new Set([text, bracketsEscaped])].map((it) =>
    picomatch.makeRe(escapeOutsideExtglobs(it), options),
  );
  return { text, matches: (name) => name === text || readings.some((it) => it.test(name)) };
}

function splitSegments(text: string): Segment[] {
  const names = text.split("/").filter((name) => name !== "" && name !== ".");
  return names.map(compileSegment);
}

/** Reads a pattern as `.gitignore` does. */
export function compilePattern(text: string): Pattern {
  const routes = expandBraces(text).map((expanded) => {
    const alternative = expanded.replace(/(?<=(^|\/)\*\*\/)$/, "*/");
    const isAnchored = /\/./s.test(alternative);
    const directoriesOnly = /\/(\*\*)?$/.test(alternative);
    const own = splitSegments(alternative.replace(/\/\*\*$/, ""));
    const head = isAnchored ? own : [anyDepth, ...own];
    const below = directoriesOnly ? [anyName, anyDepth] : [anyDepth];
    return { segments: [...head, ...below], directoryEnd: head.length };
  });
  return { text, routes };
}

/** Every count of segments that could have consumed `names`. */
function follow({ segments }: Route, names: readonly string[], admits?: Admits): number[] {
  let reached = new Set([0]);
  for (let depth = 0; ; depth++) {
    for (const at of reached) if (segments[at] === anyDepth) reached.add(at + 1);
    const name = names[depth];
    if (name === undefined) return [...reached];
    const next = new Set<number>();
    for (const at of reached) {
      const segment = segments[at];
      if (!segment?.matches(name) || admits?.(segment.text, name) === false) continue;
      next.add(segment === anyDepth ? at : at + 1);
    }
    reached = next;
  }
}

export function matches(
  pattern: Pattern,
  names: readonly string[],
  isDirectory: boolean,
  admits?: Admits,
): boolean {
  return pattern.routes.some((route) => {
    const end = isDirectory ? route.directoryEnd : route.segments.length;
    return follow(route, names, admits).some((at) => at >= end);
  });
}

/** Whether something inside the directory `names` could match. */
export function reachesInto(pattern: Pattern, names: readonly string[], admits?: Admits): boolean {
  return pattern.routes.some((route) =>
    follow(route, names, admits).some((at) => at < route.segments.length),
  );
}
