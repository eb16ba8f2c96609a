// Bundles the command line and the worker from tsc's output. Loading them as one CommonJS file
// each, rather than as a hundred ES modules, takes about a third of the time off a small run.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

/** Commander loads `child_process` for external subcommands, of which there are none here. */
const withoutChildProcess = {
  name: "without-child-process",
  setup(bundler) {
    const namespace = "empty";
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes("commander") ? { path, namespace } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace }, () => ({ contents: "" }));
  },
};

const { metafile } = await build({
  entryPoints: { cli: "dist/src/cli/main.js", worker: "dist/src/generator/encode/worker.js" },
  outdir: "dist/src/bundle",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  platform: "node",
  target: "node20.16",
  external: ["jiti", "jsonc-parser"],
  // Its browser build is the same compressor, without loading `worker_threads`.
  alias: { fflate: "fflate/browser" },
  plugins: [withoutChildProcess],
  minifyWhitespace: true,
  lineLimit: 200,
  define: { "import.meta.url": "moduleUrl" },
  banner: {
    js: '"use strict";const moduleUrl=require("node:url").pathToFileURL(__filename).href;',
  },
  metafile: true,
});

const packages = Object.keys(metafile.inputs).flatMap(
  (file) => /^.*node_modules\/[^/]+/.exec(file) ?? [],
);
const notices = [...new Set(packages)].sort().map((dir) => {
  const { name, version } = JSON.parse(readFileSync(`${dir}/package.json`, "utf8"));
  const licence = readdirSync(dir).find((file) => /^licen[cs]e/i.test(file));
  return `${name} ${version}\n\n${readFileSync(`${dir}/${licence}`, "utf8")}`;
});
writeFileSync("dist/src/bundle/LICENSES.txt", notices.join("\n\n"));
