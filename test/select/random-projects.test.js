// Compares what is embedded with a plain reference, which matches absolute paths against regular
// expressions and shares no code with the product.
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { runCommand } from "../support/command.js";
import { filesOf, project } from "../support/project.js";

const homes = ["", "my apps", "my apps/[id]", "my apps/{a,b}", "my apps/{a,b}/tools (old)", "web"];
const leaves = ["my apps/[id]/dist", "my apps/[id]/.cache", "my apps/{a,b}/public", "web/dist"];
const folders = [...homes, ...leaves];
/** No two files have one name, so that inputs never clash. */
const names = folders.flatMap((dir, i) =>
  [`f${i}.json`, `f${i}.map`, `.f${i}.map`].map((name) => path.join(dir, name)),
);

const literal = (text) => text.replace(/[^\w/]/g, "\\$&");
const wildcards = { "**/": "([^/]+/)*", "**": ".+", "*": "[^/]*", ".": "\\." };
const expressionOf = (glob) => glob.replace(/\*\*\/|\*\*|\*|\./g, (it) => wildcards[it]);
const matches = (expression, text) => new RegExp(`^${expression}$`).test(text);
const isBelow = (dir, file) => `${file}/`.startsWith(`${dir}/`);

/** A `!` input names files, and also all that is in a folder unless it ends in a wildcard. */
function isNegated(file, input, { dir, glob, typed }) {
  if (glob === "") return isBelow(dir, file);
  const tail = expressionOf(glob) + (/\*[^/]*$/.test(glob) ? "" : "(/.+)?");
  if (matches(`${literal(dir)}/${tail}`, file)) return true;
  // The one exception: `!**/…` and `!../**/…` reach every input.
  const wayToFile = `${path.relative(dir, input) || "."}/${path.relative(input, file)}`;
  return /^!(\.\.?\/)*\*\*/.test(typed) && matches(tail, wayToFile);
}

/** As in `.gitignore`, a pattern with no inner slash matches at any depth. */
function matchesPattern(pattern, inner) {
  const glob = pattern.includes("/") ? pattern.replace(/^\//, "") : `**/${pattern}`;
  return matches(`${expressionOf(glob)}(/.+)?`, inner);
}

function reference(files, inputs, negations, { include, exclude, dot }) {
  return inputs.flatMap(({ dir, glob, at }) =>
    files
      .filter((file) => isBelow(dir, file) && !negations.some((it) => isNegated(file, dir, it)))
      .map((file) => path.relative(dir, file))
      .filter((inner) => glob === "" || matches(expressionOf(glob), inner))
      .filter((inner) => include.length === 0 || include.some((it) => matchesPattern(it, inner)))
      .filter((inner) => !exclude.some((it) => matchesPattern(it, inner)))
      .filter((inner) => dot || !/(^|\/)\./.test(inner))
      .map((inner) => path.join("/", at ?? "", inner)),
  );
}

const oneOf = (...choices) => fc.constantFrom(...choices);
const place = (globs) => ({
  folder: oneOf(...folders),
  glob: oneOf(...globs),
  spelling: oneOf("relative", "relative", "dotted", "absolute"),
});
const projects = fc.record({
  home: oneOf(...homes),
  cwd: oneOf(...folders),
  hasConfig: oneOf(true, true, false),
  inputs: fc.array(
    fc.record({ ...place(["", "", "", "**/*.map"]), at: oneOf(undefined, undefined, "a", "b/c") }),
    { minLength: 1, maxLength: 3 },
  ),
  negations: fc.array(
    fc.record(
      place([
        ...["", "dist", "f2.json", "*", "*.json", "*/*.map", "*/dist", "*/*/*.json", "*/**"],
        ...["**", "**/*.map", "**/*.map", "**/dist/**", "**/dist/*.map", "**/public"],
      ]),
    ),
    { minLength: 1, maxLength: 2 },
  ),
  options: fc.record({
    include: oneOf([], [], ["*"], ["*.map"]),
    exclude: fc.subarray(["*.json", "dist", "/f2.map", "*/*.map"], { maxLength: 1 }),
    dot: fc.boolean(),
  }),
});

/** Writes out a random project. It gives the command's arguments, and the paths to expect. */
function setUp(p, { home, cwd, hasConfig, inputs, negations, options }) {
  const from = p.at(hasConfig ? home : cwd);
  function spell({ folder, glob, spelling, at }, sign = "") {
    const dir = path.resolve(p.dir, folder);
    const relative = path.relative(from, dir);
    const start = { relative, dotted: `./${relative}`, absolute: dir }[spelling];
    const typed = [start, glob].filter(Boolean).join("/").replace("//", "/") || ".";
    return { dir, glob, at, typed: sign + typed };
  }
  const [added, removed] = [inputs.map((it) => spell(it)), negations.map((it) => spell(it, "!"))];
  const input = [...added.filter((it) => !it.at), ...removed].map((it) => it.typed);
  const mount = added.filter((it) => it.at).map((it) => `${it.at}=${it.typed}`);
  const config = p.at(`${home}/config.jsonc`);
  p.write({ [`${home}/config.jsonc`]: JSON.stringify({ input, mount }) });
  return {
    args: [
      ...(hasConfig
        ? ["--config", path.relative(p.at(cwd), config)]
        : [...input, ...mount.map((it) => `--mount=${it}`)]),
      ...options.include.map((it) => `--include=${it}`),
      ...["*.jsonc", ...options.exclude].map((it) => `--exclude=${it}`),
      ...(options.dot ? ["--dot"] : []),
      ...["--allow-empty", "--no-compress", "--json"],
    ],
    expected: [...new Set(reference(names.map(p.at), added, removed, options))].sort(),
    unnarrowed: new Set(reference(names.map(p.at), added, [], options)).size,
  };
}

test.each([
  ["the command embeds", 200, "--dry-run"],
  ["a dev module shows", 30, "--dev"],
])("%s the files that the reference does", async (_, numRuns, flag) => {
  const p = project(Object.fromEntries(names.map((name) => [name, ""])));
  const out = project().linkPackage();
  let narrowed = 0;
  const property = fc.asyncProperty(projects, async (given) => {
    const { args, expected, unnarrowed } = setUp(p, given);
    const run = await runCommand(p.at(given.cwd), [...args, flag, "-o", out.at("a.mjs")]);
    // An include that has no file left to match is an error.
    if (run.stderr.includes("matches nothing. Patterns")) return expect(expected).toEqual([]);
    expect(run.status, run.stderr).toBe(0);
    expect(JSON.parse(run.stdout).files.map((it) => it.path)).toEqual(expected);
    if (expected.length > 0 && expected.length < unnarrowed) narrowed++;
    if (flag !== "--dev") return;
    expect(filesOf((await out.load("a.mjs")).default).sort()).toEqual(expected);
    expect(out.read("a.mjs")).not.toMatch(new RegExp(`"/?${literal(p.dir.slice(1))}`));
  });
  await fc.assert(property, { numRuns });
  expect(narrowed).toBeGreaterThan(numRuns / 10);
});
