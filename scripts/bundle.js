// Bundles what has to start quickly, or to stand alone, from tsc's output.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const outdir = "dist/src/bundle";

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

/** Emscripten's loader would take over the host's uncaught exceptions and unhandled rejections. */
const withoutProcessHandlers = {
  name: "without-process-handlers",
  setup(bundler) {
    bundler.onLoad({ filter: /libdeflate\.wasm\.mjs$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replaceAll('process["on"](', "void("),
    }));
  },
};

function noticeOf(dir) {
  const { name, version } = JSON.parse(readFileSync(`${dir}/package.json`, "utf8"));
  const licence = readdirSync(dir).find((file) => /^licen[cs]e/i.test(file));
  return `${name} ${version}\n\n${readFileSync(`${dir}/${licence}`, "utf8")}`;
}

// One CommonJS file each, rather than a hundred ES modules, takes a third off a small run.
const { metafile } = await build({
  entryPoints: {
    cli: "dist/src/cli/main.js",
    worker: "dist/src/generator/contents/worker.js",
    // fflate's browser build is the same compressor, without loading `worker_threads`.
    fflate: "fflate/browser",
    // libdeflate's package asks for Node 24 without needing it, so it is bundled and not installed.
    libdeflate: "libdeflate",
  },
  outdir,
  outExtension: { ".js": ".cjs" },
  bundle: true,
  platform: "node",
  target: "node20.16",
  external: ["get-tsconfig", "jiti", "jsonc-parser", "htmlparser2"],
  plugins: [withoutProcessHandlers, withoutChildProcess],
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
writeFileSync(`${outdir}/LICENSES.txt`, [...new Set(packages)].sort().map(noticeOf).join("\n\n"));

await build({
  entryPoints: ["ts", "css"].map((it) => ({
    in: `src/cli/treemap-page/page.${it}`,
    out: "treemap",
  })),
  outdir,
  bundle: true,
  minify: true,
  banner: { js: `/* ${noticeOf("node_modules/d3-hierarchy")} */` },
});
