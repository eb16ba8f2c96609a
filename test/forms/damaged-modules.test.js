// The readers of each form refuse a module that is not laid out as it was written.
import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import { checksum } from "../../dist/src/format/payload.js";
import { blockCheck } from "../../templates/blocks.ts";
import { noise, project } from "../support/project.js";

const tree = { "in/a.txt": "first\n", "in/b.txt": "second\n", "in/c.png": noise(30) };
const replacing = (old, text) => (module) => module.replace(old, text);

/** Changes the fields of "/a.txt", and gives them the right checksum. */
const withFields = (change) =>
  replacing(/(?<="\/a.txt": \{\n {4})(.*), \/\/ \w+/, (_, fields) => {
    return `${change(fields)}, // ${checksum('"/a.txt"', change(fields))}`;
  });

const damages = {
  "": [
    ["does not match its checksum", replacing("text/plain", "text/html")],
    ["an entry is not valid", withFields((it) => it.replace('"size":6,', ""))],
    ["a payload is missing", replacing("data() { return", "date() { return")],
    ["a payload has the wrong length", replacing('"; },', 'AAAA"; },')],
    ["an entry does not end", replacing("\n  },\n", "\n    data: 1, },\n")],
    ["it is not base64", replacing("Zmly", "Zm!!")],
  ],
  "--solid": [
    ["this is not the start of a block", replacing("  {\n    files:", "  other, {\n    files:")],
    ["a block has no attributes", replacing("    attributes: [", "    types: [")],
    ["a block does not end", replacing('"; },\n  },', '"; },\n    files: [] },')],
    ["files are not valid", replacing('"/a.txt",6,', '"/a.txt",32000,')],
    ["attributes are not valid", replacing('{"type":', '{"mtime":"now","type":')],
    ["a damaged block", replacing(/(?<="check":.*\/\/ )\w{64}/, "0".repeat(64))],
  ],
  "--plain": [
    ["not UTF-8", (text) => Buffer.from(text.replace("first", "f\xefrst"), "latin1")],
    ["a file is repeated", replacing(/^const _a_txt[^;]*;\n/m, "$&$&")],
    ["an entry is not valid", replacing(/(_a_txt_\w+)(,\n {2}"\/b.txt": )(\w+)/, "$3$2$1")],
    ["ends in the middle of a line", replacing("first\n`", "first\n`.trim()")],
    ["ends in the middle of a line", replacing("first", "fir`, `st")],
  ],
};

test.each(Object.entries(damages).flatMap(([form, rows]) => rows.map((row) => [form, ...row])))(
  "extract %s says: %s",
  async (form, problem, damage) => {
    const p = project(tree);
    await p.ok("in", "-o", "a.mjs", ...(form ? [form] : []));
    expect(await p.edit("a.mjs", damage).fails("extract", "a.mjs", "back")).toContain(problem);
    expect(p.list()).not.toContain("back");
  },
);

test("a part that was replaced by a whole module is refused", async () => {
  const p = project(tree);
  await p.ok("in", "-o", "whole.mjs");
  await p.ok("in", "-o", "a.mjs", "--split");
  const part = `a.mjs.parts/${p.list("a.mjs.parts")[0]}`;
  expect(await p.write({ [part]: p.read("whole.mjs") }).fails("ls", "a.mjs")).toContain(part);
});

test("a part that is named instead of its module is refused", async () => {
  const p = project(tree);
  await p.ok("in", "-o", "a.mjs", "--split");
  const part = `a.mjs.parts/${p.list("a.mjs.parts")[0]}`;
  expect(await p.fails("ls", part)).toContain("is a part file. Name the module beside it.");
});

test.each([[[]], [["--plain"]]])("CRLF and missing semicolons are no damage %j", async (flags) => {
  const p = project(tree);
  await p.ok("in", "-o", "a.mjs", ...flags);
  p.edit("a.mjs", (text) => text.replace(/;?\n/g, "\r\n"));
  await p.ok("extract", "a.mjs", "back");
  expect(p.snapshot("back")).toEqual(p.snapshot("in"));
});

test("a module that has lost a shared payload throws, and does not give an empty file", async () => {
  const p = project({ "in/a": "same", "in/b": "same" });
  await p.ok("in", "-o", "a.mjs");
  const { assets } = await p.edit("a.mjs", replacing(/^ {4}data\(\).*\n/m, "")).load("a.mjs");
  expect(() => assets.readFile("b")).toThrow(expect.objectContaining({ code: "EIO" }));
});

test("a module does not inflate a file past its stated size", async () => {
  const p = project({ "in/a": "a".repeat(900) });
  await p.ok("in", "-o", "a.mjs");
  const { assets } = await p.edit("a.mjs", replacing('"size":900', '"size":899')).load("a.mjs");
  expect(() => assets.readFile("a")).toThrow("damaged gzip stream");
});

test("a block that is shorter than its listing is refused, although its checksum fits", async () => {
  const p = project({ "in/a": "a".repeat(900) });
  await p.ok("in", "-o", "a.mjs", "--solid");
  const attributes = [JSON.parse(/\{"type":.*\}/.exec(p.read("a.mjs"))[0])];
  const checkFor = (size) =>
    blockCheck({ files: [["/a", size, 0]], attributes }, crc32("a".repeat(900)));
  expect(p.read("a.mjs")).toContain(`"check":${checkFor(900)}`);
  p.edit("a.mjs", (text) =>
    text.replace('"/a",900', '"/a",901').replace(checkFor(900), checkFor(901)),
  );
  const { assets } = await p.load("a.mjs");
  expect(() => assets.readFile("a")).toThrow(expect.objectContaining({ code: "EIO" }));
  expect(await p.fails("extract", "a.mjs", "back")).toContain("damaged block");
});
