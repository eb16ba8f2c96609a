// Matches one name against one segment of a pattern. It follows every reading at once, as a set
// of positions in the name, so that no pattern can make it backtrack.

/** From the positions where a piece may start, gives those where it may end. */
type Piece = (name: string[], starts: Set<number>) => Set<number>;

const posixClasses: Record<string, RegExp> = {
  alnum: /[a-zA-Z0-9]/,
  alpha: /[a-zA-Z]/,
  ascii: /\p{ASCII}/u,
  blank: /[ \t]/,
  cntrl: /\p{Cc}/u,
  digit: /\d/,
  graph: /[!-~]/,
  lower: /[a-z]/,
  print: /[ -~]/,
  punct: /[!-/:-@[-`{-~]/,
  space: /[ \t-\r]/,
  upper: /[A-Z]/,
  word: /\w/,
  xdigit: /[\da-fA-F]/,
};

/** An escape, a class in brackets, the start of an extglob, or any one character. */
const tokenWithClasses =
  /\\.|\[[!^]?(?:\[:\w+:\]|\\.|[^\\])(?:\[:\w+:\]|\\.|[^\]\\[]|\[(?!:\w+:\]))*\]|[?*+@!]\(|./gsu;
const tokenWithoutClasses = /\\.|[?*+@!]\(|./gsu;
const classMember = /\[:(\w+):\]|\\?(.)(?:-\\?(.))?/gsu;

function oneCharacter(accepts: (char: string) => boolean): Piece {
  return (name, starts) => {
    const ends = new Set<number>();
    for (const at of starts) if (at < name.length && accepts(name[at] ?? "")) ends.add(at + 1);
    return ends;
  };
}

const anyText: Piece = (name, starts) => {
  const ends = new Set<number>();
  for (let at = Math.min(...starts); at <= name.length; at++) ends.add(at);
  return ends;
};

function characterClass(token: string): Piece {
  const isNegated = /^\[[!^]./s.test(token.slice(0, -1));
  const code = (char: string) => char.codePointAt(0) ?? 0;
  const members = [...token.slice(isNegated ? 2 : 1, -1).matchAll(classMember)];
  const isMember = (char: string) =>
    members.some(([, posix, first = "", last = first]) =>
      posix
        ? Object.hasOwn(posixClasses, posix) && posixClasses[posix]?.test(char)
        : char === first || (code(first) <= code(char) && code(char) <= code(last)),
    );
  return oneCharacter((char) => isMember(char) !== isNegated);
}

function inSequence(pieces: Piece[]): Piece {
  return (name, starts) => pieces.reduce((at, piece) => (at.size ? piece(name, at) : at), starts);
}

/** `kind` is the sign before the parenthesis. Each start is tried once for a name, at any depth. */
function extglob(kind: string, choices: Piece[]): Piece {
  const known = new WeakMap<string[], number[][]>();
  function endsFrom(name: string[], start: number): number[] {
    const byStart = known.get(name) ?? [];
    known.set(name, byStart);
    byStart[start] ??= [...new Set(choices.flatMap((it) => [...it(name, new Set([start]))]))];
    return byStart[start];
  }
  return (name, starts) => {
    const ends = new Set("?*".includes(kind) ? starts : []);
    const pending = new Set(starts);
    for (const start of pending) {
      const matched = new Set(endsFrom(name, start));
      for (const end of kind === "!" ? anyText(name, new Set([start])) : matched) {
        if (kind !== "!" || !matched.has(end)) ends.add(end);
        if ("*+".includes(kind)) pending.add(end);
      }
    }
    return ends;
  };
}

function simplePiece(token: string): Piece {
  if (token === "*") return anyText;
  if (token === "?") return oneCharacter(() => true);
  if (token.length > 1 && token.startsWith("[")) return characterClass(token);
  const literal = token.length > 1 ? token.replace(/^\\/, "") : token;
  return oneCharacter((char) => char === literal);
}

/** A parenthesis that is not part of a whole extglob stands for itself. */
function parse(tokens: string[]): Piece {
  type Group = { opening: string; choices: Piece[][] };
  const top: Group = { opening: "", choices: [[]] };
  const open: Group[] = [];
  const append = (...pieces: Piece[]) => (open.at(-1) ?? top).choices.at(-1)?.push(...pieces);
  const appendAsText = ({ opening, choices }: Group) =>
    append(
      ...[...opening].map(simplePiece),
      ...choices.flatMap((it, i) => (i ? [simplePiece("|"), ...it] : it)),
    );

  for (const token of tokens) {
    const closed = token === ")" ? open.pop() : undefined;
    if (closed?.opening === "(") {
      appendAsText(closed);
      append(simplePiece(")"));
    } else if (closed) append(extglob(closed.opening.charAt(0), closed.choices.map(inSequence)));
    else if (/^[?*+@!]?\($/.test(token)) open.push({ opening: token, choices: [[]] });
    else if (token === "|" && open.length > 0) open.at(-1)?.choices.push([]);
    else append(simplePiece(token));
  }
  for (let group = open.pop(); group; group = open.pop()) appendAsText(group);
  return inSequence(top.choices.flat());
}

/** Route files such as `[...slug].*` are named with brackets, so those also match themselves. */
export function compileNameMatcher(segment: string): (name: string) => boolean {
  const [, ending] = /^\*([\w.-]*)$/.exec(segment) ?? [];
  if (ending !== undefined) return (name) => name.endsWith(ending);
  const tokenizers = [tokenWithClasses, ...(segment.includes("[") ? [tokenWithoutClasses] : [])];
  const readings = tokenizers.map((it) => parse(segment.match(it) ?? []));
  return (name) => {
    const chars = [...name];
    return name === segment || readings.some((it) => it(chars, new Set([0])).has(chars.length));
  };
}
