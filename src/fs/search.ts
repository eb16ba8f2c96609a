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

/** The lines of the text files that hold `query`, in the order of `walk`. A string is taken literally. */
export function search(fs: FileSystem, query: string | RegExp): SearchMatch[] {
  expectArguments(
    isFileSystem(fs) && (typeof query === "string" || typeof query?.source === "string"),
    "search(filesystem, textOrRegExp)",
  );
  // `search` ignores the position that a global expression remembers.
  const isMatch = (line: string) =>
    typeof query === "string" ? line.includes(query) : line.search(query) >= 0;
  const matches: SearchMatch[] = [];
  for (const stats of fs.walk()) {
    const bytes = stats.isFile() ? fs.readFile(stats.path) : undefined;
    if (!bytes || !isTextFile(stats.path, bytes)) continue;
    const lines = new TextDecoder().decode(bytes).split(/\r\n|[\r\n]/);
    if (lines.at(-1) === "") lines.pop();
    for (const [i, line] of lines.entries())
      if (isMatch(line)) matches.push({ path: stats.path, lineNumber: i + 1, line });
  }
  return matches;
}
