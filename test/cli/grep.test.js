import { fromFiles, search } from "embed-assets/fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { project } from "../support/project.js";

test("a line ends at LF, CR or CRLF, and a final ending starts no line", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "\r", "\n", "\u2028") });
  const property = fc.property(text, (content) => {
    const expected = content.match(/[^\r\n]*(\r\n?|\n)|[^\r\n]+/g) ?? [];
    expect(search(fromFiles({ "a.txt": content }), "").map((it) => it.line)).toEqual(
      expected.map((it) => it.replace(/[\r\n]/g, "")),
    );
  });
  fc.assert(property);
});

test("--grep prints a long line whole, as text and as JSON", async () => {
  // The odd first character puts an emoji across every even offset.
  const line = `"${"\u{1f600}".repeat(100_000)}`;
  const p = project({ "in/a.txt": `${line}\n"` });
  await p.ok("in", "-o", "a.mjs");
  const grep = async (...args) => (await p.ok("ls", "a.mjs", "--grep", ...args)).stdout;
  expect(await grep('"')).toBe(`/a.txt:1:${line}\n/a.txt:2:"\n`);
  const matches = [line, '"'].map((it, i) => ({ path: "/a.txt", lineNumber: i + 1, line: it }));
  expect(await grep('"', "--json")).toBe(`${JSON.stringify(matches)}\n`);
  expect(await grep("absent", "--json")).toBe("[]\n");
});
