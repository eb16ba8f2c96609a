// A script for each bundler, which builds `main.mjs` to `dist/out.mjs` and prints what came of it.
import { inject, test } from "vitest";
import { modules, tools } from "../runtimes/tools.js";
import { link, project, repo } from "../support/project.js";

export { quietEnv } from "../runtimes/tools.js";

/** `npm test` has the root package's bundlers. test/runtimes has all of them, and the newest Node. */
export const hasAllBundlers = inject("hasAllBundlers");
const packages = hasAllBundlers ? modules : `${repo}/node_modules`;
export const node = hasAllBundlers ? tools.node : process.execPath;

const watchLikeRollup = `
  let failure;
  watch(config).on("event", (event) => {
    if (event.code === "ERROR") failure = event.error;
    if (event.code === "END") { done(failure ? [failure.message] : []); failure = undefined; }
  });`;
const likeRollup = (name) => ({
  plugin: "rollup",
  setup: `import { ${name} as bundle, watch } from "${name}";
    const config = { input: "main.mjs", plugins, output: { file: "dist/out.mjs", banner: "// A bundle" }, onwarn: (it) => warn(it.message) };`,
  build:
    "await bundle(config).then((it) => it.write(config.output)).then(() => done([]), (it) => done([it.message]));",
  watch: watchLikeRollup,
});
const likeWebpack = (name) => ({
  plugin: "webpack",
  setup: `import bundle from "${name}";
    const compiler = bundle({ mode: "none", entry: "./main.mjs", plugins, output: { filename: "out.mjs" } });
    function finish(error, { compilation }) {
      for (const it of compilation.warnings) warn(it.message);
      done(compilation.errors.map((it) => it.message));
    }`,
  build: "compiler.run(finish);",
  watch: "compiler.watch({}, finish);",
});
const allBundlers = {
  Rollup: likeRollup("rollup"),
  Rolldown: likeRollup("rolldown"),
  webpack: likeWebpack("webpack"),
  Rspack: likeWebpack("@rspack/core"),
  Vite: {
    plugin: "vite",
    setup: `import { build, createLogger } from "vite";
      const customLogger = { ...createLogger("silent"), warn };
      const options = { modulePreload: false, rolldownOptions: { input: "main.mjs", output: { entryFileNames: "out.mjs" } } };
      const config = { configFile: false, logLevel: "warn", customLogger, plugins, build: options };`,
    build: "await build(config).then(() => done([]), (it) => done([it.message]));",
    watch: `const watcher = await build({ ...config, build: { ...options, watch: {} } }), watch = () => watcher; ${watchLikeRollup}`,
  },
  esbuild: {
    plugin: "esbuild",
    setup: `import { build, context } from "esbuild";
      function finish({ errors, warnings }) {
        for (const it of warnings) warn(it.text);
        done(errors.map((it) => it.text));
      }
      const config = { entryPoints: ["main.mjs"], bundle: true, outfile: "dist/out.mjs", logLevel: "silent", plugins };`,
    build: "await build(config).then(finish, finish);",
    watch:
      'plugins.push({ name: "end", setup: (it) => it.onEnd(finish) }); await (await context(config)).watch();',
  },
  Bun: {
    plugin: "esbuild",
    command: tools.bun,
    setup: "console.warn = warn;",
    build: `try { await Bun.build({ entrypoints: ["main.mjs"], outdir: "dist", naming: "out.mjs", plugins }); done([]); }
      catch (error) { done([error.message, ...(error.errors ?? []).map((it) => it.message)]); }`,
  },
};
export const bundlers = Object.fromEntries(
  Object.entries(allBundlers).filter(
    ([name]) => hasAllBundlers || ["Rolldown", "Vite", "esbuild"].includes(name),
  ),
);
export const bundlersFor = (plugin) =>
  Object.entries(bundlers).filter(([, it]) => it.plugin === plugin);

const leftOut = Object.assign(() => {}, { each: () => leftOut, for: () => leftOut });

/** `test`, or else nothing. Unlike `test.runIf`, it reports no skipped test, which would look broken. */
export const testIf = (condition) => (condition ? test : leftOut);

/**
 * For a test of code that all adapters share. `npm test` runs it only with esbuild, which starts
 * fastest, and test/runtimes with every bundler.
 */
export const sharedTest = (name, { except } = {}) =>
  testIf(name !== except && (hasAllBundlers || name === "esbuild"));

export const target = { input: "in", out: "in/gen/assets.gen.mjs" };
export const main = `
  import assets from "./in/gen/assets.gen.mjs";
  console.log(assets.glob("**/*.txt").map((it) => assets.readFile(it, "utf8")).join());`;

/** A project whose `bundle.mjs` runs `body`, which has `embed`, `warn` and `done` to hand. */
export function withScript(bundler, body, files) {
  const script = `
    import fs from "node:fs";
    import embed from "embed-assets/${bundler.plugin}";
    const warn = (message) => console.log("warning: " + JSON.stringify(message));
    const done = (errors) => console.log(errors.length ? "failed: " + JSON.stringify(errors) : "built");
    ${body}`;
  const p = project({ "in/a.txt": "a", "main.mjs": main, "bundle.mjs": script, ...files });
  for (const name of ["esbuild", "vite", "rolldown", "rollup", "webpack", "@rspack"]) {
    p.write({ [`node_modules/${name}`]: link(`${packages}/${name}`) });
  }
  return p.linkPackage();
}
