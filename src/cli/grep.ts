// Prints the matches of `ls --grep` as they are found. All of them together, or even one line once
// it is escaped, can be longer than a string may be.
import { printable, printableJson } from "../base/errors.ts";
import type { SearchMatch } from "../fs/search.ts";
import { printData } from "./terminal.ts";

const CHUNK_LENGTH = 2 ** 16;

/** Cuts a line into chunks, and never between the two halves of a character. */
function* chunksOf(line: string): Iterable<string> {
  for (let start = 0; start < line.length; ) {
    let end = start + CHUNK_LENGTH;
    if ((line.codePointAt(end - 1) ?? 0) > 0xffff) end++;
    yield line.slice(start, end);
    start = end;
  }
}

function* asText(matches: Iterable<SearchMatch>): Iterable<string> {
  for (const { path, lineNumber, line } of matches) {
    yield `${printable(path)}:${lineNumber}:`;
    for (const chunk of chunksOf(line)) yield chunk.replace(/[^\t]+/g, printable);
    yield "\n";
  }
}

function* asJson(matches: Iterable<SearchMatch>): Iterable<string> {
  yield "[";
  let separator = "";
  for (const { path, lineNumber, line } of matches) {
    yield `${separator}{"path":${printableJson(path)},"lineNumber":${lineNumber},"line":"`;
    for (const chunk of chunksOf(line)) yield printableJson(chunk).slice(1, -1);
    yield '"}';
    separator = ",";
  }
  yield "]\n";
}

/** Stops searching once the reader has gone, as `head` does after its last line. */
export async function printMatches(matches: Iterable<SearchMatch>, json?: boolean): Promise<void> {
  let hasReader = true;
  const onError = () => {
    hasReader = false;
  };
  process.stdout.on("error", onError);
  let pending = "";
  for (const text of json ? asJson(matches) : asText(matches)) {
    pending += text;
    if (pending.length < CHUNK_LENGTH) continue;
    await printData(pending);
    if (!hasReader) return;
    pending = "";
  }
  process.stdout.off("error", onError);
  await printData(pending);
}
