import type { FileSystem } from "../../templates/types.ts";
import { isTextFile } from "../base/content.ts";
import { expectArguments, isFileSystem } from "../base/validate.ts";

export interface SearchMatch {
  path: string;
  /** The first line is 1. */
  lineNumber: number;
  /** Without its line ending. */
  line: string;
}

const LF = 0x0a;
const CR = 0x0d;

/** Where the line that begins at `start` ends: at its CR or LF, or with the text. */
function endOfLine(text: string, start: number): number {
  let end = start;
  while (end < text.length && text.charCodeAt(end) !== LF && text.charCodeAt(end) !== CR) end++;
  return end;
}

/** Gives what `search` does, one match at a time. It holds one file, and never a list of lines. */
export function* matchingLines(fs: FileSystem, query: string | RegExp): Iterable<SearchMatch> {
  // Unlike `test`, a string's `search` ignores the position that a global expression remembers.
  const isMatch = (line: string) =>
    typeof query === "string" ? line.includes(query) : line.search(query) >= 0;
  for (const stats of fs.walk()) {
    const bytes = stats.isFile() ? fs.readFile(stats.path) : undefined;
    if (!bytes || !isTextFile(stats.path, bytes)) continue;
    const text = new TextDecoder().decode(bytes);
    for (let start = 0, lineNumber = 1; start < text.length; lineNumber++) {
      const end = endOfLine(text, start);
      const line = text.slice(start, end);
      if (isMatch(line)) yield { path: stats.path, lineNumber, line };
      start = end + (text.charCodeAt(end) === CR && text.charCodeAt(end + 1) === LF ? 2 : 1);
    }
  }
}

/**
 * The lines of the text files that hold `query`, in the order of `walk`. A string is taken literally.
 *
 * @example
 * for (const { path, lineNumber } of search(assets, /TODO|FIXME/)) console.log(path, lineNumber);
 */
export function search(fs: FileSystem, query: string | RegExp): SearchMatch[] {
  expectArguments(
    isFileSystem(fs) && (typeof query === "string" || typeof query?.source === "string"),
    "search(filesystem, textOrRegExp)",
  );
  return [...matchingLines(fs, query)];
}
