// A bundler that is started in a monorepo's root, with the package `web` as its own root.
import { describe, expect, test } from "vitest";
import {
  bundlers,
  hasAllBundlers,
  node,
  quietEnv,
  sharedTest,
  testIf,
  withScript,
} from "./bundlers.js";

const root = 'process.cwd() + "/web"';
/** How each bundler is told its root. Rollup has none. */
const rooted = {
  Rolldown: ['input: "main.mjs"', `cwd: ${root}, input: "main.mjs"`],
  webpack: ['mode: "none"', `context: ${root}, mode: "none"`],
  Rspack: ['mode: "none"', `context: ${root}, mode: "none"`],
  Vite: ['input: "main.mjs"', 'input: "web/main.mjs"', "configFile:", 'root: "web", configFile:'],
  esbuild: ["bundle: true", `absWorkingDir: ${root}, bundle: true`],
  Bun: ['["main.mjs"]', '["web/main.mjs"], root: "web"'],
};
const own = { input: "in", out: "src/a.gen.mjs" };

function build(name, options, files) {
  const bundler = bundlers[name];
  const [a, b, c = "", d = ""] = rooted[name];
  const body = `const plugins = [embed(${options})]; ${bundler.setup}\n${bundler.build}`;
  const p = withScript(bundler, body.replace(a, b).replace(c, d), {
    "web/main.mjs": "console.log(1);",
  });
  p.remove("in");
  const output = p.write(files).must(bundler.command ?? node, ["bundle.mjs"], { env: quietEnv });
  return { p, output };
}

describe.each(Object.keys(rooted).filter((it) => it in bundlers))("%s", (name) => {
  test("finds the package's own input, and writes beside it", async () => {
    const { p, output } = build(name, JSON.stringify(own), { "web/in/a.txt": "" });
    expect(output).toBe("built\n");
    await p.ok("web/in", "-o", "web/src/a.gen.mjs", "--check");
  });

  sharedTest(name)("prefers the working directory's, with a warning that names both", async () => {
    const { p, output } = build(name, JSON.stringify(own), { "in/a.txt": "", "web/in/b.txt": "" });
    expect(output).toMatch(new RegExp(`^warning: .*${p.at("in")}.*${p.at("web/in")}.*\nbuilt\n$`));
    await p.ok("in", "-o", own.out, "--check");
  });

  sharedTest(name)("says where it looked", () => {
    const { p, output } = build(name, JSON.stringify(own), {});
    expect(output).toMatch(new RegExp(`^failed: .*${p.at("in")}.*${p.at("web/in")}`));
  });
});

describe("with any bundler", () => {
  const config = JSON.stringify(own);
  const inPackage = { "web/in/a.txt": "", "web/embed-assets.config.json": config };

  test("the working directory's config file wins, with a warning that names both", async () => {
    const files = { ...inPackage, "in/b.txt": "", "embed-assets.config.json": config };
    const { p, output } = build("esbuild", "", files);
    expect(output).toMatch(/^warning: .*embed-assets.config.json.*web\/embed-assets.config.json/);
    await p.ok("--check");
  });

  testIf(hasAllBundlers)("under errorOnWarnings, an input in both places fails the build", () => {
    const options = JSON.stringify({ ...own, errorOnWarnings: true });
    const { p, output } = build("esbuild", options, { "in/a.txt": "", "web/in/b.txt": "" });
    expect(output).toMatch(/^failed: .*from the bundler's root/m);
    expect(p.list()).not.toContain("src");
  });

  testIf(hasAllBundlers)("a missing config file is reported with both folders", () => {
    const { p, output } = build("esbuild", "", {});
    expect(output).toMatch(new RegExp(`no config file in .*${p.dir}.* or .*${p.at("web")}`));
  });

  testIf(hasAllBundlers).each([
    [
      "a glob that matches only in the package",
      '{ input: "*.txt", out: "src/a.gen.mjs" }',
      { "web/a.txt": "" },
    ],
    ["a mount", '{ mount: { "/": "in" }, out: "src/a.gen.mjs" }', { "web/in/a.txt": "" }],
    [
      "a negation",
      '{ input: ["in", "!in/b.txt"], out: "src/a.gen.mjs" }',
      { "web/in/a.txt": "", "web/in/b.txt": "" },
    ],
    ["allowEmpty", `{ ...${config}, allowEmpty: true }`, { "web/in/a.txt": "" }],
    [
      "an absolute input",
      `{ input: ${root} + "/in", out: "src/a.gen.mjs" }`,
      { "web/in/a.txt": "", "web/src/": "" },
    ],
    [
      "an out for the package's config file",
      '{ out: "src/a.gen.mjs" }',
      { ...inPackage, "web/src/": "" },
    ],
  ])("%s leads to the package", async (_, options, files) => {
    const { p, output } = build("esbuild", options, files);
    expect(output).toBe("built\n");
    expect((await p.load("web/src/a.gen.mjs")).default.readdir("/")).toEqual(["a.txt"]);
  });

  testIf(hasAllBundlers)("paths that start at the working directory stay there", async () => {
    const { p, output } = build("esbuild", '{ input: "web/in", out: "a.gen.mjs" }', inPackage);
    expect(output).toBe("built\n");
    await p.ok("web/in", "-o", "a.gen.mjs", "--check");
  });
});
