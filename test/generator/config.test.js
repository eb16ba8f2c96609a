import { expect, test } from "vitest";
import { bin, project } from "../support/project.js";

const site = (files) => project({ "in/a.txt": "a", "in/\u00e9.map": "map", ...files });
const pathsOf = (report) => report.files.map((it) => it.path);
const json = '{\n  // sources\n  "input": "in", /* no maps */\n  "exclude": ["\u00e9.map",],\n}\n';

test.each([
  ["json", json],
  ["json", `\ufeff${json.replaceAll("\n", "\r\n")}`],
  ["json", Buffer.from(`\ufeff${json}`, "utf16le")],
  ["json", Buffer.from(`\ufeff${json}`, "utf16le").swap16()],
  ["json", Buffer.from(json, "utf16le")],
  ["mjs", 'export default { input: "in", exclude: await "*.map" };'],
  ["js", 'module.exports = { input: ["in"], include: "*.txt" };'],
  [
    "ts",
    'import { defineConfig, type Options } from "embed-assets";\nconst it: Options = { input: "in", exclude: "*.map" };\nexport default defineConfig(it);',
  ],
])("embed-assets.config.%s is found and read (%#)", async (extension, content) => {
  const p = site({ [`embed-assets.config.${extension}`]: content });
  expect(pathsOf(await p.report())).toEqual(["/a.txt"]);
  expect(p.list()).toEqual(["assets.gen.ts", `embed-assets.config.${extension}`, "in"]);
});

test("paths are relative to the file, and flags win", async () => {
  const config = {
    input: "../in/*.txt",
    mount: { m: "../in" },
    exclude: "*.map",
    compress: false,
    name: "one",
  };
  const p = site({ "[conf]/c.json": JSON.stringify(config) });
  expect(await p.report("--config", "[conf]/c.json")).toMatchObject({
    out: "[conf]/assets.gen.ts",
    files: [{ path: "/a.txt" }, { path: "/m/a.txt" }],
  });
  const report = await p.report(
    "in",
    "--config",
    "[conf]/c.json",
    "-x",
    "*.txt",
    "-o",
    "b.ts",
    "--name",
    "two",
  );
  expect(pathsOf(report)).toEqual(["/\u00e9.map"]);
  expect(p.read("b.ts")).toMatch(/"compressor":"none"[\s\S]*assets as two/);
});

test("an array has several targets, and none embeds another", async () => {
  const targets = [
    { input: "in", out: "in/a.mjs" },
    { input: "in", out: "in/b.ts", noCompress: true },
  ];
  const p = site({ "embed-assets.config.json": JSON.stringify(targets) });
  expect((await p.report()).map((it) => it.status)).toEqual(["written", "written"]);
  expect((await p.report("--check")).map((it) => it.status)).toEqual(["current", "current"]);
  p.remove("in/a.mjs");
  expect((await p.run("--check")).status).toBe(1);
  expect(await p.fails("in")).toContain("every target");
  expect(await p.fails("-o", "one.ts")).toContain("two targets");
  expect((await p.report("in/a.txt", "--no-config")).out).toBe("assets.gen.ts");
});

test("a target that fails neither hides nor stops the others", async () => {
  const targets = [
    { input: "in", out: "a.ts" },
    { input: "nope", out: "b.ts" },
    { input: "in", out: "c.ts" },
  ];
  const { status, stderr } = await site({
    "embed-assets.config.json": JSON.stringify(targets),
  }).run();
  expect(status).toBe(2);
  expect(stderr).toMatch(/^Wrote a\.ts.*\nerror: "nope".*\nWrote c\.ts/);
});

test("a config that was not asked for is named, and a flag overrides a contradicting key", async () => {
  const p = site({ "embed-assets.config.json": '{ "check": true }' });
  expect((await p.ok("in", "--dry-run")).stderr).toMatch(
    /^Using embed-assets\.config\.json\.\nWould write/,
  );
});

test("hooks and filesystems work in a script", async () => {
  const config = `
    import { fromFiles } from "embed-assets/fs";
    import { suffix } from "./shared.ts";
    export default {
      input: fromFiles({ "v.txt": "one" }),
      out: "out.mjs",
      transform: (file: { text(): string }) => file.text().toUpperCase(),
      rename: async ({ path }: { path: string }) => path + suffix,
    };`;
  const p = project({
    "embed-assets.config.ts": config,
    "shared.ts": 'export const suffix: string = ".x";',
  });
  expect((await p.embed()).readFile("v.txt.x", "utf8")).toBe("ONE");
});

test.each([
  ["c.json", '{"input":"in","exlude":"x"}', /"exlude" in "c\.json".*Did you mean "exclude"/],
  ["c.json", '{"input":"in","dry-run":true}', /Did you mean "dryRun"/],
  ["c.json", '[{"input":"in"},{"output":"a.ts"}]', /target 2 .*Did you mean "out"/],
  ["c.json", '{"input":"in","level":"9"}', /"level".*number from 1 to 9, not "9"/],
  ["c.json", '{"input":"in","dot":"true"}', /"dot".*true or false/],
  ["c.json", '{"input":"in",\n "dot" true}', /colon expected at line 2, column 8/],
  ["c.json", "", /not valid JSON/],
  ["c.json", "[]", /object of options/],
  ["c.json", "null", /object of options/],
  ["c.json", Buffer.from('{"input":"\u00e9"}', "latin1"), /Save it as UTF-8/],
  ["c.mjs", "export const input = 'in';", /export by default/],
  ["c.ts", "throw new Error('oops')", /"c\.ts" failed to load: oops/],
  ["c.yaml", "input: in", /not a config file/],
])("%s holding %s is refused", async (name, content, message) => {
  const p = site({ [name]: content });
  expect(await p.fails("--config", name)).toMatch(message);
  expect(p.list()).toEqual([name, "in"]);
});

test("a missing config, or two of them, is an error", async () => {
  expect(await site().fails("--config", "nope.json")).toContain('"nope.json"');
  expect(
    await site({ "embed-assets.config.js": "", "embed-assets.config.json": "" }).fails(),
  ).toContain("both exist");
});

test.each(["", "--dev"])(
  "a ! input gives the same module from every working directory %s",
  (flag) => {
    const input = ["sql", "../shared", "!**/test/**", "!**/old.sql", "!sql/*/b.sql"];
    const p = project({
      "test/c.json": JSON.stringify({ input, out: "a.mjs" }),
      ...Object.fromEntries(
        ["test/sql/a", "test/sql/test/t", "test/sql/x/b", "shared/s", "shared/old"].map((it) => [
          `${it}.sql`,
          "",
        ]),
      ),
    }).linkPackage();
    const modules = [
      ["test", "c.json"],
      [".", "test/c.json"],
      ["test/sql/x", "../../c.json"],
    ].map(([cwd, config]) => {
      const args = [bin, "--json", "--config", config, ...(flag ? [flag] : [])];
      expect(pathsOf(JSON.parse(p.must(process.execPath, args, { cwd: p.at(cwd) })))).toEqual([
        "/a.sql",
        "/s.sql",
      ]);
      return p.read("test/a.mjs");
    });
    expect(new Set(modules).size).toBe(1);
  },
);

test.each([
  [".", "!**/web/drafts/**", "web"],
  [".", "!**/web/**/b.*", "web"],
  [".", "!**/pkg/*/drafts/**", "web"],
  ["../shared", "!**/pkg/shared/drafts/*.txt", "shared"],
])(
  "a ! input that spells out the way to the input %s still leaves files out",
  async (input, negation, dir) => {
    const p = project({
      "pkg/web/c.json": JSON.stringify({ input: [input, negation], include: "*.txt" }),
      [`pkg/${dir}/a.txt`]: "",
      [`pkg/${dir}/drafts/b.txt`]: "",
    });
    expect(pathsOf(await p.report("--config", "pkg/web/c.json"))).toEqual(["/a.txt"]);
  },
);
