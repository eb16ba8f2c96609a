// What a front end adds to a program, in our module and in each thing that people would use instead.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync, gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import {
  assertGzipped,
  at,
  cli,
  compare,
  corpus,
  env,
  here,
  megabytes,
  paired,
  row,
  run,
  runWithMemory,
  sizeOf,
} from "./measure.js";

const bun = here("../test/runtimes/node_modules/.bin/bun");
const node = here("../test/runtimes/node_modules/node/bin/node");
const SIDECAR_MODULE = "sidecar.gen.mjs";
const SIDECAR = `${SIDECAR_MODULE}.bin`;
const MENU = Array.from(
  { length: 60 },
  (_, i) => `<li><a href="/documents/${i * 7919}">Document ${i}</a></li>\n`,
);
/** A page of 3 kB, which is large enough to be gzipped. */
const PAGE = `<!doctype html><title>Editor</title><script src="vs/loader.js"></script>\n${MENU.join("")}`;

/** Lays out the site, and returns the paths of its files. */
export function createSite() {
  fs.cpSync(at(`${corpus("monaco-editor")}/min/vs`), at("site/vs"), { recursive: true });
  fs.cpSync(at(`${corpus("katex")}/dist/fonts`), at("site/fonts"), { recursive: true });
  fs.writeFileSync(at("site/index.html"), PAGE);
  run([...cli, "site", "--http", "--split", "-o", "site.gen.cjs"]);
  run([...cli, "site", "--http", "--sidecar", "-o", SIDECAR_MODULE]);
  const report = JSON.parse(run([...cli, "site", "--http", "-o", "site.gen.mjs", "--json"]).stdout);
  assertGzipped("site.gen.mjs", "index.html");
  return report.files.map(({ path }) => path);
}

/** A program prints the page and exits, or with the argument `serve` it serves the site. */
function program(start, read, listener = `(req, res) => res.end(read(req.url))`) {
  return `${start}
    const read = (path) => ${read};
    if (process.argv.at(-1) !== "serve") console.log(Buffer.from(read("/index.html")).toString());
    else {
      const server = process.getBuiltinModule("node:http").createServer(${listener});
      server.listen(0, "127.0.0.1", () => console.log(String(server.address().port)));
    }`;
}

function writePrograms(paths) {
  const gzipped = paths.map((it) => [
    it,
    gzipSync(fs.readFileSync(at(`site${it}`))).toString("base64"),
  ]);
  const ours = (module) =>
    program(
      `import { assets, createMiddleware } from "./${module}";`,
      "assets.readFile(path)",
      "createMiddleware(assets)",
    );
  const empty = program("", JSON.stringify(PAGE));
  const programs = {
    "script.gen": `export default ${JSON.stringify(Object.fromEntries(gzipped))};`,
    empty,
    ours: ours("site.gen.mjs"),
    split: ours("site.gen.cjs"),
    sidecar: ours(SIDECAR_MODULE),
    disk: program('import { readFileSync } from "node:fs";', 'readFileSync("site" + path)'),
    unused: `if (process.argv.includes("files")) import("./ours.mjs"); else { ${empty} }`,
    script: program(
      'import { gunzipSync } from "node:zlib"; import files from "./script.gen.mjs";',
      'gunzipSync(Buffer.from(files[path], "base64"))',
      '(req, res) => res.setHeader("content-encoding", "gzip").end(files[req.url], "base64")',
    ),
    "bun-asset": program(
      'import { readFileSync } from "node:fs";',
      'readFileSync(import.meta.dirname + "/site" + path)',
    ),
    "sea-assets": program('import { getAsset } from "node:sea";', "Buffer.from(getAsset(path))"),
  };
  for (const [name, code] of Object.entries(programs)) fs.writeFileSync(at(`${name}.mjs`), code);
}

let executables = 0;
const executable = (name) => ({ command: [at(name)], size: sizeOf(name) });

function bunExecutable(name, ...flags) {
  const output = `executable-${executables++}`;
  run([bun, "build", `${name}.mjs`, "--compile", ...flags, "--outfile", output]);
  return executable(output);
}

function nodeExecutable(name, settings) {
  const output = `executable-${executables++}`;
  const main = `${output}.cjs`;
  buildSync({
    entryPoints: [at(`${name}.mjs`)],
    bundle: true,
    platform: "node",
    outfile: at(main),
  });
  const config = { main, output, disableExperimentalSEAWarning: true, ...settings };
  fs.writeFileSync(at("sea.json"), JSON.stringify(config));
  run([node, "--build-sea", "sea.json"]);
  return executable(output);
}

function nodeScript(name, ...modules) {
  return { command: [node, `${name}.mjs`], size: modules.reduce((sum, it) => sum + sizeOf(it), 0) };
}

/** The body bytes that a client which accepts gzip receives for the whole site. */
async function bytesOnTheWire([command, ...args], paths) {
  const server = spawn(command, [...args, "serve"], { cwd: at("."), env });
  try {
    const port = Number((await once(server.stdout, "data"))[0]);
    const headers = { "accept-encoding": "gzip" };
    let total = 0;
    for (const path of paths) {
      const [response] = await once(
        http.get({ host: "127.0.0.1", port, path, headers }),
        "response",
      );
      const body = await buffer(response);
      const decoded = response.headers["content-encoding"] ? gunzipSync(body) : body;
      assert.ok(decoded.equals(fs.readFileSync(at(`site${path}`))), path);
      total += body.length;
    }
    return total;
  } finally {
    server.kill();
  }
}

/** Prints what each build adds to the `empty` one, and the ratios of each pair in `rivals`. */
async function measure(title, builds, paths, rivals) {
  const medians = (rounds, sample) =>
    paired(
      rounds,
      Object.fromEntries(Object.entries(builds).map(([name, it]) => [name, () => sample(it)])),
    );
  const times = medians(101, ({ command }) => {
    const { stdout, ms } = run(command);
    assert.equal(stdout, `${PAGE}\n`);
    return ms;
  });
  const memory = medians(11, ({ command }) => runWithMemory(command).bytes);
  const { empty, ...others } = builds;
  row(`${title}, an empty program`, `${times.empty.toFixed(1)} ms`);
  for (const [name, { command, size }] of Object.entries(others)) {
    const wire = name.includes("unused")
      ? "nothing"
      : megabytes(await bytesOnTheWire(command, paths));
    const figures = [
      `${megabytes(size - empty.size)} of size`,
      `${(times[name] - times.empty).toFixed(1)} ms`,
      `${megabytes(memory[name] - memory.empty)} of memory`,
      `${wire} on the wire`,
    ];
    row(`${title}, what ${name} adds`, figures.join(", "));
  }
  for (const [ours, theirs] of rivals) {
    const pair = `${ours} against ${theirs}`;
    compare(
      `${title}, the whole start, ${pair}`,
      times[ours],
      times[theirs],
      (ms) => `${ms.toFixed(1)} ms`,
    );
    const [ourSize, theirSize] = [ours, theirs].map((it) => builds[it].size - empty.size);
    compare(`${title}, added size, ${pair}`, ourSize, theirSize, megabytes);
  }
}

function inBunExecutable(paths) {
  const builds = {
    empty: bunExecutable("empty"),
    "--asset": bunExecutable("bun-asset", "--asset", "site"),
    ours: bunExecutable("ours"),
    "ours with --bytecode": bunExecutable("ours", "--bytecode", "--format", "esm"),
    "ours with --bytecode-depth=0": bunExecutable(
      "ours",
      "--bytecode",
      "--bytecode-depth=0",
      "--format",
      "esm",
    ),
    "a sidecar with --bytecode": bunExecutable("sidecar", "--bytecode", "--asset", SIDECAR),
    "ours behind an unused import()": bunExecutable("unused", "--splitting"),
  };
  return measure("Bun executable", builds, paths, [
    ["ours with --bytecode", "--asset"],
    ["a sidecar with --bytecode", "--asset"],
  ]);
}

function inNodeExecutable(paths) {
  const assets = Object.fromEntries(paths.map((it) => [it, `site${it}`]));
  const builds = {
    empty: nodeExecutable("empty"),
    assets: nodeExecutable("sea-assets", { assets }),
    ours: nodeExecutable("ours"),
    "ours with useCodeCache": nodeExecutable("ours", { useCodeCache: true }),
    "a sidecar with useCodeCache": nodeExecutable("sidecar", {
      useCodeCache: true,
      assets: { [SIDECAR]: SIDECAR },
    }),
  };
  return measure("Node executable", builds, paths, [
    ["ours with useCodeCache", "assets"],
    ["a sidecar with useCodeCache", "assets"],
  ]);
}

function onNode(paths) {
  const parts = fs.readdirSync(at("site.gen.cjs.parts")).map((it) => `site.gen.cjs.parts/${it}`);
  const builds = {
    empty: nodeScript("empty"),
    "the disk": nodeScript("disk", ...paths.map((it) => `site${it}`)),
    "a script with gzipSync": nodeScript("script", "script.gen.mjs"),
    ours: nodeScript("ours", "site.gen.mjs"),
    "ours split to .cjs": nodeScript("split", "site.gen.cjs", ...parts),
    "a sidecar": nodeScript("sidecar", SIDECAR_MODULE, SIDECAR),
    "ours behind an unused import()": nodeScript("unused", "site.gen.mjs"),
  };
  return measure("Node", builds, paths, [
    ["ours", "the disk"],
    ["a sidecar", "the disk"],
  ]);
}

export async function frontEnd() {
  const paths = createSite();
  writePrograms(paths);
  const total = paths.reduce((sum, it) => sum + sizeOf(`site${it}`), 0);
  row("The site", `${megabytes(total)} in ${paths.length} files`);
  for (const host of [inBunExecutable, inNodeExecutable, onNode]) await host(paths);
}
