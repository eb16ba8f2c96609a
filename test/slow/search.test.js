// `ls --grep` on inputs whose lines, or whose matches, would not fit in memory as a list.
import { generate } from "embed-assets";
import { fromFiles } from "embed-assets/fs";
import { expect, test } from "vitest";
import { bin, project } from "../support/project.js";

/** Returns a function that runs `ls --grep` in a small heap, with its output piped to `reader`. */
async function grepIn(content) {
  const p = project();
  const input = fromFiles({ "a.txt": content });
  await generate({ input, out: p.at("a.mjs"), compressor: "zlib", level: 1 });
  const command = [process.execPath, "--max-old-space-size=256", bin, "ls", "a.mjs", "--grep"];
  return (args, reader) =>
    p.must("bash", ["-c", `set -o pipefail; "$@" | ${reader}`, "bash", ...command, ...args]).trim();
}

test("150 MB of line feeds", async () => {
  const grep = await grepIn(`${"\n".repeat(150e6)}end`);
  expect(grep(["end"], "cat")).toBe("/a.txt:150000001:end");
  // Every line matches, and the search ends with its reader.
  expect(grep([""], "head -n 2")).toBe("/a.txt:1:\n/a.txt:2:");
});

test("five million matches", async () => {
  const grep = await grepIn("a\r\n".repeat(5e6));
  expect(grep(["a"], "wc -l")).toBe("5000000");
  expect(grep(["a", "--json"], "tail -c 34")).toBe('"lineNumber":5000000,"line":"a"}]');
});

test("one line of 30 MB that is all tabs and escapes", async () => {
  const grep = await grepIn("\t\x1b".repeat(15e6));
  expect(Number(grep(["\t"], "wc -c"))).toBe("/a.txt:1:\n".length + 15e6 * "\t\\x1b".length);
});
