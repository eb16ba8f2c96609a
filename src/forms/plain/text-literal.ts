// An asset's text as the inside of a template literal, line for line. JavaScript reads CRLF in one
// as LF, so the value is the same whatever line endings git gives the module.
//
// Build tools replace names such as `process.env` in raw text, after a compiler has printed any
// escape away. A text is therefore cut inside each such name, and joined when the module loads:
//
//     joinText([`if (process`, `.env.CI) run();`])

/** What stands between two pieces of a text that was cut. */
const CUT = "`, `";

/** Each matches the character before a cut. */
const replacedNames = [
  // Nitro, Nuxt and @rollup/plugin-replace.
  String.raw`s(?<=process)(?=\??\.[\w$])`,
  String.raw`t(?<=import)(?=\.meta|_meta_url_)`,
  "f(?<=typeof)(?= (?:window|document|navigator|process|self|global))",
  String.raw`l(?<=(?<![\w/.-])global)(?=\.[\w$])`,
  // The placeholders of Vite, Rollup, Astro and others, and what CommonJS shims look for.
  "_(?=_(?:[A-Z]{2}|vite|dirname|filename))",
  // ncc renames webpack's loader, and its own.
  "_(?=_(?:webpack|nccwpck)_require)",
  String.raw`!(?=~\{)|@(?=@ASTRO)`,
  // Dev servers blank out a source map's comment.
  "g(?<=sourceMapping)(?=URL)",
].join("|");

/** electron-vite puts its shim for `__dirname` after the last line that looks like an import. */
const importLine = String.raw`m(?<=(?<![^\s;])im)(?=port[\s"'{*])`;
const needsShim = /__dirname|__filename/;

/** Ranges are spelled out, because what Unicode properties cover differs between runtimes. */
const invisible = String.raw`\0-\x08\x0b-\x1f\x7f-\xa0\xad\u034f\u061c\u115f\u1160\u1680\u17b4\u17b5\u180b-\u180f\u2000-\u200f\u2028-\u202f\u205f-\u206f\u2800\u3000\u3164\ufe00-\ufe0f\ufeff\uffa0\ufff0-\uffff\u{1bca0}-\u{1bca3}\u{1d173}-\u{1d17a}\u{e0000}-\u{e0fff}`;

/** Each matches the one character to escape. */
const needsEscape = [
  // Syntax, and what a reviewer cannot see.
  String.raw`[\\\x60${invisible}]|\$(?=\{)`,
  // White space that ends a line, which an editor would strip.
  String.raw`[ \t](?=\n)`,
  // The end of an inline script, and what changes where that is.
  "/(?<=</)(?=[sS][cC][rR][iI][pP][tT])|!(?<=<!)(?=--)",
  // Debuggers find a script's name in the raw text.
  "U(?<=sourceU)(?=RL)",
  // Git's conflict markers.
  String.raw`(?<![^\n])[<=>|](?=[<=>|]{6}(?![^ \r\n]))`,
].join("|");

const anyReplacedName = new RegExp(replacedNames);
const marks = new RegExp(`(${replacedNames})|${needsEscape}`, "gu");
const marksWithImports = new RegExp(`(${replacedNames}|${importLine})|${needsEscape}`, "gu");

const shortEscapes = new Map([
  ["\r", "r"],
  ["\t", "t"],
  ...[..."\\`$/!.<=>|"].map((char) => [char, char] as const),
]);

/** Text is written in pieces of about this length, so that memory does not follow its escapes. */
const PIECE_LENGTH = 2 ** 16;

export function needsCuts(text: string): boolean {
  return anyReplacedName.test(text);
}

function escapeCharacter(char: string): string {
  const short = shortEscapes.get(char);
  if (short) return `\\${short}`;
  const hex = (char.codePointAt(0) ?? 0).toString(16);
  return hex.length <= 2 ? `\\x${hex.padStart(2, "0")}` : `\\u{${hex}}`;
}

/** The UTF-8 of what stands between the first and the last backtick. */
export function* renderText(text: string): Iterable<Uint8Array> {
  let piece = "";
  let done = 0;
  for (const mark of text.matchAll(needsShim.test(text) ? marksWithImports : marks)) {
    const [char, beforeCut] = mark;
    piece += text.slice(done, mark.index) + (beforeCut ? char + CUT : escapeCharacter(char));
    done = mark.index + char.length;
    if (piece.length < PIECE_LENGTH) continue;
    yield Buffer.from(piece);
    piece = "";
  }
  yield Buffer.from(piece + text.slice(done));
}

const [BACKSLASH, BACKTICK, DOLLAR, BRACE, CR, LF] = Buffer.from("\\`${\r\n");
const shortMeanings = new Map(
  [...shortEscapes].map(([char, short]) => [short.charCodeAt(0), char.charCodeAt(0)]),
);
const numericEscape = /^\\(?:x([\da-f]{2})|u\{([\da-f]{1,5})\})/;

/**
 * Undoes `renderText` from `start` in `source`, into `target`. It stops at the closing backtick, or
 * before that at anything that JavaScript might read differently.
 */
export function parseText(
  source: Buffer,
  start: number,
  target: Buffer,
  isCut: boolean,
): { end: number; length: number } {
  let length = 0;
  let at = start;
  while (at < source.length) {
    const byte = source[at] ?? 0;
    const next = source[at + 1] ?? 0;
    if (byte === BACKSLASH && shortMeanings.has(next)) {
      target[length++] = shortMeanings.get(next) ?? 0;
      at += 2;
    } else if (byte === BACKSLASH) {
      const [whole, ...digits] = numericEscape.exec(source.toString("latin1", at, at + 9)) ?? [];
      if (!whole) break;
      length += target.write(String.fromCodePoint(Number.parseInt(digits.join(""), 16)), length);
      at += whole.length;
    } else if (byte === BACKTICK) {
      if (!isCut || source.toString("latin1", at, at + CUT.length) !== CUT) break;
      at += CUT.length;
    } else if (byte === CR ? next !== LF : byte === DOLLAR && next === BRACE) {
      break;
    } else {
      if (byte !== CR) target[length++] = byte;
      at++;
    }
  }
  return { end: at, length };
}
