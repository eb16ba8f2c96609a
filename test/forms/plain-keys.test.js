// Plain modules whose keys have no leading slash.
import { expect, test } from "vitest";
import { loading, project } from "../support/project.js";

const flags = ["--plain", "--no-leading-slash"];
const reserved = ["default", "assets", "AssetPath", "__esModule", "__proto__", "module.exports"];
const ordinary = [
  "001.sql",
  "sub/002.sql",
  "7",
  "constructor",
  "toString",
  "then",
  'a "b"',
  "class",
];
const entries = [...reserved, ...ordinary].map((name) => [name, `text of ${name}`]);
const withFiles = () =>
  project(Object.fromEntries(entries.map(([name, it]) => [`in/${name}`, it])));

test.each(["a.mjs", "a.cjs"])("any file name is a key of %s", async (out) => {
  const p = withFiles();
  await p.ok("in", "-o", out, ...flags);
  // Vitest's own import would act on the key `__esModule`.
  const script = `const { assets } = await import(process.argv[1]);
    const { fromFiles } = await import("embed-assets/fs");
    const read = Object.keys(assets).map((name) => [name, fromFiles(assets).readFile(name, "utf8")]);
    console.log(JSON.stringify([Object.entries(assets).sort(), read.sort()]));`;
  const args = ["--input-type=module", "-e", script, loading.prepare(p.at(out))];
  const sorted = entries.toSorted();
  expect(JSON.parse(p.linkPackage().must(process.execPath, args))).toEqual([sorted, sorted]);
});

test("each file is exported under its key, unless that name is taken", async () => {
  const p = withFiles();
  await p.ok("in", "-o", "a.mjs", "--name", "constructor", ...flags);
  const script = `import("./a.mjs").then((it) => console.log(JSON.stringify(Object.entries(it))))`;
  const exported = new Map(JSON.parse(p.must(process.execPath, ["-e", script])));
  const named = ["assets", ...ordinary.filter((it) => it !== "constructor")];
  expect([...exported.keys()].sort()).toEqual([...named, "constructor", "default"].sort());
  for (const name of named) expect(exported.get(name)).toBe(`text of ${name}`);
  expect(exported.get("constructor")).toEqual(exported.get("default"));
});

test("ls, extract and --check read it", async () => {
  const p = withFiles();
  await p.ok("in", ...flags);
  const listed = JSON.parse((await p.ok("ls", "assets.gen.ts", "sub/*", "--json")).stdout);
  expect(listed).toMatchObject([{ path: "/sub/002.sql" }]);
  await p.ok("extract", "assets.gen.ts", "back");
  expect(Object.entries(p.snapshot("back")).sort()).toEqual(entries.toSorted());
  await p.ok("in", ...flags, "--check");
  expect((await p.run("in", "--plain", "--check")).stderr).toContain(
    "it has --plain and --no-leading-slash, not --plain.",
  );
  p.write({ "in/__proto__": "edited" });
  expect((await p.run("in", ...flags, "--check")).stderr).toMatch(
    /ts\n +changed \/__proto__\nTo fix/,
  );
});

test("without --plain it is an error", async () => {
  const p = withFiles();
  expect(await p.fails("in", "--no-leading-slash")).toMatch(
    /--no-leading-slash needs --plain\. A filesystem already accepts paths with or without the slash/,
  );
  p.write({ "embed-assets.config.json": '{ "input": "in", "leadingSlash": false }' });
  expect(await p.fails()).toContain("`leadingSlash: false` needs");
});
