// The pattern matcher against git and fast-glob.

import { generate } from "embed-assets";
import { fromDirectory } from "embed-assets/fs";
import fc from "fast-check";
import fg from "fast-glob";
import { expect, test } from "vitest";
import { filesOf, project } from "../support/project.js";

const tree = (...names) => Object.fromEntries(names.map((name) => [`in/${name}`, name]));
const joined = (pieces, separator, most) =>
  fc.array(pieces, { minLength: 1, maxLength: most }).map((it) => it.join(separator));
const oneOf = (text) => fc.constantFrom(...text.split(" "));

test("an exclude leaves out what git check-ignore does", () => {
  const names = ["", "a/", "a/b/", "ab/a/", ".c/", "B/a/b/"].flatMap((dir) =>
    ["a.js", "b1", ".x", "a b", "c-]", "*", "A.JS"].map((it) => dir + it),
  );
  const p = project(tree(...names));
  p.git("init", "in");
  p.git("-C", "in", "config", "core.ignoreCase", "false");
  const piece = fc.oneof(
    oneOf(
      "a b c .js .x \\.js \\* * * ? [ab] [!a] [^b] [a-c] []-] [a\\]] [[:upper:]] [[:digit:]a] 1",
    ),
    fc.constant("\\ "),
  );
  // Git lets `a**` reach into folders, against its own manual.
  const segment = fc.oneof(
    joined(piece, "", 3).map((it) => it.replace(/(?<!\\)\*+/g, "*")),
    oneOf("** * a b"),
  );
  const pattern = fc
    .tuple(
      fc.constantFrom("", "", "/"),
      joined(segment, "/", 3),
      fc.constantFrom("", "", "/", "  "),
    )
    .map((it) => it.join(""))
    // Here a backslash before a dot is also a separator.
    .filter((it) => !it.includes("\\.") || !it.includes("\\.x"));
  let matched = 0;
  const property = fc.property(pattern, (text) => {
    p.write({ "in/.git/info/exclude": `${text}\n` });
    const ignored = p.exec("git", ["-C", "in", "check-ignore", "-z", "--stdin"], {
      input: names.map((it) => `./${it}\0`).join(""),
    });
    const gone = ignored.stdout.split("\0").map((it) => it.slice(2));
    matched += ignored.status === 0;
    const kept = filesOf(fromDirectory(p.at("in"), { dot: true, exclude: [text, "/.git"] }));
    expect(kept.map((it) => it.slice(1)).sort()).toEqual(
      names.filter((it) => !gone.includes(it)).sort(),
    );
  });
  fc.assert(property, { numRuns: 400 });
  expect(matched).toBeGreaterThan(80);
});

test("glob inputs select what fast-glob does", async () => {
  const dirs = ["", "v1/", "v2/", "v4/", "v1/draft/", "v2/x/y/", ".h/"];
  const names = dirs.flatMap((dir) =>
    ["a.sql", "b.json", "c01.json", ".d.sql"].map((it) => dir + it),
  );
  const p = project(tree(...names));
  // Left out, as faults of fast-glob: a ? in a folder, and a ! of the very folder that it starts in.
  const dir = oneOf("** * v1 v{1..3} v[!1] {v1,v4} draft x @(v1|x) +(v|2) .h (v1|v2)");
  const file = oneOf(
    "*.sql *.{sql,json} a.* ?.json c{01..03}.json [a-b].* .d.sql *.@(sql|txt) {a,{b,c}*}.json",
  );
  const glob = fc
    .tuple(fc.array(dir, { maxLength: 3 }), file)
    .map(([above, name]) => [...above, name].join("/"));
  const negation = fc.oneof(
    glob.map((it) => `!in/${it}`),
    oneOf("!**/draft/** !**/*.json !in/* !in/v2/** !./in/v1/** !**/y"),
  );
  let matched = 0;
  const property = fc.asyncProperty(
    glob,
    fc.array(negation, { maxLength: 2 }),
    async (positive, negative) => {
      const input = [`in/${positive}`, ...negative];
      const { files } = await generate({
        input,
        allowEmpty: true,
        dryRun: true,
        compress: false,
      });
      matched += files.length > 0;
      expect(files.map((it) => it.source).sort()).toEqual(fg.sync(input).sort());
    },
  );
  const home = process.cwd();
  process.chdir(p.dir);
  await fc.assert(property, { numRuns: 500 }).finally(() => process.chdir(home));
  expect(matched).toBeGreaterThan(100);
});
