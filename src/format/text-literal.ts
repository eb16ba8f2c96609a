// An asset's text as the inside of a template literal, line for line. JavaScript reads CRLF in one
// as LF, so the value is the same whatever line endings git gives the module.

/** Ranges are spelled out, because what Unicode properties cover differs between runtimes. */
const invisible = String.raw`\0-\x08\x0b-\x1f\x7f-\xa0\xad\u034f\u061c\u115f\u1160\u1680\u17b4\u17b5\u180b-\u180f\u2000-\u200f\u2028-\u202f\u205f-\u206f\u2800\u3000\u3164\ufe00-\ufe0f\ufeff\uffa0\ufff0-\uffff\u{1bca0}-\u{1bca3}\u{1d173}-\u{1d17a}\u{e0000}-\u{e0fff}`;

/** Each matches the one character to escape. */
const needsEscape = new RegExp(
  [
    // Syntax, and what a reviewer cannot see.
    String.raw`[\\\x60${invisible}]|\$(?=\{)`,
    // An editor would strip it.
    String.raw`[ \t](?=\n)`,
    // The end of an inline script, and what changes where that is.
    "/(?<=</)(?=[sS][cC][rR][iI][pP][tT])|!(?<=<!)(?=--)",
    // Tools find source maps, and names to replace, in the raw text.
    "U(?<=source(?:Mapping)?U)(?=RL)",
    String.raw`\.(?:(?<=process\.)(?=env)|(?<=import\.)(?=meta))`,
    // Git's conflict markers.
    String.raw`(?<![^\n])[<=>|](?=[<=>|]{6}(?![^ \r\n]))`,
  ].join("|"),
  "gu",
);

const shortEscapes = new Map([
  ["\r", "r"],
  ["\t", "t"],
  ...[..."\\`$/!.<=>|"].map((char) => [char, char] as const),
]);
const shortMeanings = new Map([...shortEscapes].map(([char, short]) => [short, char]));

export function escapeText(text: string): string {
  return text.replace(needsEscape, (char) => {
    const code = char.codePointAt(0) ?? 0;
    const numeric =
      code < 256 ? `x${code.toString(16).padStart(2, "0")}` : `u{${code.toString(16)}}`;
    return `\\${shortEscapes.get(char) ?? numeric}`;
  });
}

/** Undoes `escapeText`. It throws on anything that JavaScript might read differently. */
export function unescapeText(escaped: string): string {
  return escaped.replace(
    /\\(?:x([\da-f]{2})|u\{([\da-f]{1,5})\}|(.))|\$\{|\r/gs,
    (_, byte, point, short) => {
      const char =
        byte || point
          ? String.fromCodePoint(Number.parseInt(byte ?? point, 16))
          : shortMeanings.get(short);
      if (char === undefined) throw new Error("a text has an escape that was not generated");
      return char;
    },
  );
}
