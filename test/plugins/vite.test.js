// Vite's environments. test/frameworks has the tests that need a framework or an older Vite.
import { expect, test } from "vitest";
import { snippet } from "../support/docs.js";
import { bundlers, withScript } from "./bundlers.js";
import { embedded, json, run, site } from "./one-shot.js";

/** Builds the environments `client` and `ssr`, in that order, and copies the module once that resolves. */
function buildApp(plugins, server = "") {
  const p = withScript(
    bundlers.Vite,
    `import { createBuilder } from "vite";
    const environment = (outDir, input) => ({ build: { outDir, rolldownOptions: { input, output: { entryFileNames: "out.mjs" } } } });
    const environments = { client: environment("dist/client", "main.mjs"), ssr: environment("dist/ssr", "server.mjs") };
    const builder = await createBuilder({ configFile: false, logLevel: "warn", environments, plugins: [${plugins}] });
    await builder.buildApp();
    fs.copyFileSync("site.gen.mjs", "used.mjs");`,
    { "main.mjs": "console.log(1);", "server.mjs": server || "console.log(2);" },
  );
  expect(run(p, {})).toEqual({ status: 0, output: "" });
  return p;
}

test.each(["client", "ssr"])(
  "a plugin that applies only to %s embeds what both wrote",
  async (name) => {
    const p = buildApp([
      `{ ...embed(${json({ ...site, input: "copy" })}), applyToEnvironment: (it) => it.name === "${name}" }`,
      '{ name: "copy", closeBundle: () => fs.cpSync("dist", "copy", { recursive: true }) }',
    ]);
    expect(await embedded(p, "used.mjs")).toEqual(["client", "ssr"]);
  },
);

test("an environment that the plugin does not apply to may write into an ordinary input", async () => {
  const options = { input: "in", out: site.out, errorOnWarnings: true };
  const p = buildApp([
    `{ ...embed(${json(options)}), applyToEnvironment: (it) => it.name === "client" }`,
    '{ name: "late", applyToEnvironment: (it) => it.name === "ssr", buildStart: () => fs.writeFileSync("in/b.txt", "") }',
  ]);
  expect([p.list("in"), await embedded(p)]).toEqual([["a.txt", "b.txt"], ["a.txt"]]);
});

test("an ordinary module in the folder that Vite empties is written again", async () => {
  const plugins = `const plugins = [embed({ input: "in", out: "dist/a.gen.mjs" })];`;
  const p = withScript(bundlers.Vite, plugins + bundlers.Vite.setup + bundlers.Vite.build, {
    "main.mjs": "console.log(1);",
  });
  expect(run(p, {})).toEqual({ status: 0, output: "built\n" });
  await p.ok("in", "-o", "dist/a.gen.mjs", "--check");
});

test("the second environment can import a glob of what the first wrote", () => {
  const p = buildApp(
    `embed(${json({ ...site, input: "dist/**/client/*.mjs" })})`,
    'import site from "./site.gen.mjs"; console.log(site.readdir("client").join());',
  );
  expect(p.must(process.execPath, ["dist/ssr/out.mjs"])).toBe("out.mjs\n");
});

test("the recipe for Storybook leaves the plugin out of a build that writes elsewhere", () => {
  const p = withScript(
    bundlers.Vite,
    `import storybook from "./storybook.mjs";
    const plugins = [embed(${json(site)})]; ${bundlers.Vite.setup}
    config.build.outDir = "storybook-static";
    ${bundlers.Vite.build}
    Object.assign(config, storybook.viteFinal(config));
    ${bundlers.Vite.build}`,
    { "main.mjs": "console.log(1);", "storybook.mjs": snippet("docs/frameworks.md", "Storybook") },
  );
  expect(run(p, {}).output).toMatch(/^failed: .*does not exist.*\nbuilt\n$/m);
});

test("the module waits for a buildApp hook that follows every listed plugin", async () => {
  const p = buildApp([
    `embed(${json({ ...site, input: "copy" })})`,
    `{ name: "adapter", enforce: "post", buildApp: { order: "post", async handler(builder) {
      await builder.build(builder.environments.client);
      fs.cpSync("dist", "copy", { recursive: true });
    } } }`,
  ]);
  expect(await embedded(p, "used.mjs")).toEqual(["client"]);
});
