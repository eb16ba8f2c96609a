import { describe, expect, test } from "vitest";
import { project } from "../../support/project.js";

describe("a template that is a clone, and has a submodule", () => {
  const clone = () =>
    project({
      "in/a.txt": "",
      "in/.git/HEAD": "",
      "in/.git/objects/1": "",
      "in/lib/.git": "gitdir: ../.git/modules/lib",
    });

  test("gives one warning for each .git, and is embedded whole", async () => {
    const p = clone();
    const { warnings, files } = await p.report("in", "--dot");
    expect(warnings).toEqual([
      expect.stringMatching(/^"in\/\.git" .*--exclude "\.git".*--include: "\*" and "\.git"/),
      expect.stringMatching(/^"in\/lib\/\.git" /),
    ]);
    expect(files).toHaveLength(4);
    await p.fails("in", "--dot", "--error-on-warnings");
  });

  test.each([
    ["in", []],
    ["in --dot -x .git", []],
    ["in --dot -i *.txt", []],
    ["in --dot -i * -i .git", []],
    ["in -i .git/HEAD", []],
    ["in/**/.git", []],
    ["in/.git", []],
    ["in/lib/.git", []],
    ["in --dot -i * -i /.git", ["in/lib/.git"]],
    ["in --dot --mount .git=in/.git", ["in/lib/.git"]],
    ["in --dot --mount more=in/lib/.git", ["in/.git"]],
    ["in -i .*", ["in/.git", "in/lib/.git"]],
    ["in --dot --mount again=in", ["in/.git", "in/lib/.git"]],
  ])("%s warns about %j", async (args, names) => {
    const { warnings } = await clone().report(...args.split(" "));
    expect(warnings.map((it) => it.split('"')[1])).toEqual(names);
  });
});

describe("a build's folder that git keeps only with a .gitkeep", () => {
  const checkout = () =>
    project({
      ".git/HEAD": "",
      ".gitignore": "web/dist/*\n!web/dist/.gitkeep\n",
      "web/dist/.gitkeep": "",
      "web/main.ts": "",
    });
  const built = () => checkout().write({ "web/dist/js/a.js": "" });
  const warningsOf = async (p, args) =>
    (await p.report(...args.split(" "), "--gitignore")).warnings;

  test.each(["web/dist --allow-empty", "web/dist/**/*.js --allow-empty"])(
    "%s is quiet before the build, and warns after it",
    async (args) => {
      expect(await warningsOf(checkout(), args)).toEqual([]);
      expect(await warningsOf(built(), args)).toEqual([
        expect.stringMatching(/^git ignores every file .*"web\/dist\/js\/a\.js".*Drop --gitignore/),
      ]);
    },
  );

  test.each(["web/dist --dot", "web/main.ts --mount site=web/dist"])(
    "%s has other files, and so gets only a note",
    async (args) => {
      const { stderr } = await built().ok(...args.split(" "), "--gitignore", "--error-on-warnings");
      expect(stderr).toMatch(/^git ignores every file .*"web\/dist\/js\/a\.js".*Drop --gitignore/m);
    },
  );

  test.each([
    "web",
    "web/**/*.js --allow-empty",
    "web --allow-empty -x *.ts",
    "web !web/*.ts --allow-empty",
    "web/dist --allow-empty -x js",
  ])("%s is quiet after it too", async (args) => {
    expect(await warningsOf(built(), args)).toEqual([]);
  });
});
