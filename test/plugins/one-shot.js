// Scripts that build once, and the plugins that they list after ours.
import { bundlers, node, quietEnv, withScript } from "./bundlers.js";

export const site = { input: "dist", out: "site.gen.mjs", after: true };
export const json = JSON.stringify;
const mark = json(";console.log(`seen`);");

/** Plugins that run `code` in their bundler's last hook or while it builds, and one that marks each module. */
export const hooksOf = {
  rollup: {
    last: (code) => `{ name: "late", closeBundle: { order: "post", handler() { ${code} } } }`,
    midway: (code) => `{ name: "midway", buildEnd() { ${code} } }`,
    transform: `{ name: "mark", transform: (code, id) => (id.endsWith(".mjs") ? code + ${mark} : null) }`,
  },
  webpack: {
    last: (code) =>
      `{ apply: (it) => it.hooks.done.tap({ name: "late", stage: 1000 }, () => { ${code} }) }`,
    midway: (code) => `{ apply: (it) => it.hooks.emit.tap("midway", () => { ${code} }) }`,
    transform: `{ apply: (it) => it.options.module.rules.push({ test: /mjs$/, loader: fs.realpathSync("loader.cjs") }) }`,
  },
  esbuild: {
    last: (code) => `{ name: "late", setup(it) { it.onEnd(() => { ${code} }); } }`,
    midway: (code) =>
      `{ name: "midway", setup(it) { it.onLoad({ filter: /gen/ }, () => { ${code} }); } }`,
    transform: `{ name: "mark", setup(it) { it.onLoad({ filter: /mjs$/ }, ({ path }) => ({ contents: fs.readFileSync(path) + ${mark} })); } }`,
  },
};
hooksOf.vite = hooksOf.rollup;

/** The bundler's one-shot build as a statement that can be awaited, and followed by others. */
export function awaitedBuild({ plugin, build }) {
  if (plugin === "webpack") {
    return "await new Promise((resolve) => compiler.run((...args) => resolve(finish(...args))));";
  }
  return build.replace(
    "(it) => it.write(config.output)",
    "(it) => it.write(config.output).finally(() => it.close())",
  );
}

export function run(p, { command = node }) {
  const { status, stdout, stderr } = p.exec(command, ["bundle.mjs"], {
    env: quietEnv,
    timeout: 60_000,
  });
  return { status, output: stdout + stderr };
}

export async function embedded(p, module = site.out) {
  return (await p.load(module)).default.readdir("/");
}

/** A script in which `bundle(options)` builds `dist/a.js` with esbuild and our plugin. */
export const withEsbuild = (body) =>
  withScript(
    bundlers.esbuild,
    `import { build } from "esbuild";
      const bundle = (options, { write, others = [] } = {}) => build({ entryPoints: ["in/a.txt"], loader: { ".txt": "text" }, outdir: "dist", write, plugins: [embed(options), ...others] });
      ${body}`,
  );
