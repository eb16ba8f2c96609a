// Matches one name against one segment of a pattern. picomatch's stars and extglobs can backtrack
// for minutes, and it misreads `!(a|b).css`, `+(a|aa)` and `)?`. So it reads single characters, and
// this file joins them by following every way to match at once, as a set of positions in the name.
import { compileWithPicomatch } from "./characters.ts";

/** A part of a pattern. From the positions where it may start, it gives those where it may end. */
type Piece = (name: string[], starts: Set<number>) => Set<number>;

/** An escape, a class in brackets, or any one character. */
const tokenWithClasses =
  /\\.|\[[!^]?(?:\[:\w+:\]|\\.|[^\\])(?:\[:\w+:\]|\\.|[^\]\\[]|\[(?!:\w+:\]))*\]|./gsu;
const tokenWithoutClasses = /\\.|./gsu;

const anyText: Piece = (name, starts) => {
  const ends = new Set<number>();
  for (let at = Math.min(...starts); at <= name.length; at++) ends.add(at);
  return ends;
};

function toPiece(token: string | Piece): Piece {
  if (typeof token !== "string") return token;
  if (token === "*") return anyText;
  const isMatch = compileWithPicomatch(token);
  return (name, starts) => {
    const ends = new Set<number>();
    for (const at of starts) if (at < name.length && isMatch(name[at] ?? "")) ends.add(at + 1);
    return ends;
  };
}

function inSequence(tokens: (string | Piece)[]): Piece {
  const pieces = tokens.map(toPiece);
  return (name, starts) => pieces.reduce((at, piece) => (at.size ? piece(name, at) : at), starts);
}

/** `sign` is the character before the parenthesis, and `inside` is what the parentheses hold. */
function extglob(sign: string, inside: (string | Piece)[]): Piece {
  const cuts = [-1, ...inside.flatMap((it, i) => (it === "|" ? i : []))];
  const choices = cuts.map((cut, i) => inSequence(inside.slice(cut + 1, cuts[i + 1])));
  // Each start is tried once for a name, so nested extglobs do not multiply the work.
  const known = new WeakMap<string[], Set<number>[]>();
  function endsFrom(name: string[], start: number): Set<number> {
    const byStart = known.get(name) ?? [];
    known.set(name, byStart);
    byStart[start] ??= new Set(choices.flatMap((it) => [...it(name, new Set([start]))]));
    return byStart[start];
  }
  return (name, starts) => {
    const ends = new Set("?*".includes(sign) ? starts : []);
    const pending = new Set(starts);
    for (const start of pending) {
      const matched = endsFrom(name, start);
      for (const end of sign === "!" ? anyText(name, new Set([start])) : matched) {
        if (sign !== "!" || !matched.has(end)) ends.add(end);
        if ("*+".includes(sign)) pending.add(end);
      }
    }
    return ends;
  };
}

/** A parenthesis that is not part of a whole extglob stands for itself. */
function parse(tokens: string[]): Piece {
  const parsed: (string | Piece)[] = [];
  for (const token of tokens) {
    const opening = token === ")" ? parsed.lastIndexOf("(") : -1;
    const sign = parsed[opening - 1];
    parsed.push(token);
    if (typeof sign === "string" && /^[?*+@!]$/.test(sign)) {
      parsed.push(extglob(sign, parsed.splice(opening - 1).slice(2, -1)));
    } else if (opening >= 0) parsed.push(...parsed.splice(opening).map(toPiece));
  }
  return inSequence(parsed);
}

/** Route files such as `[...slug].*` are named with brackets, so those also match themselves. */
export function compileNameMatcher(segment: string): (name: string) => boolean {
  // One star cannot backtrack, so picomatch takes a segment such as `*.map` whole.
  if (/^[\w.-]{0,99}\*[\w.-]{0,99}$/.test(segment)) return compileWithPicomatch(segment);
  const tokenizers = [tokenWithClasses, ...(segment.includes("[") ? [tokenWithoutClasses] : [])];
  const readings = tokenizers.map((it) => parse(segment.match(it) ?? []));
  return (name) => {
    const chars = [...name];
    return name === segment || readings.some((it) => it(chars, new Set([0])).has(chars.length));
  };
}
