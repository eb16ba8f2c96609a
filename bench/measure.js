import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const here = (name) => fileURLToPath(new URL(name, import.meta.url));
export const cli = [process.execPath, here("../bin/embed-assets.js")];
/** The command of the built checkout that `BASELINE` names, to measure another release in the same run. */
export const baselineCli = process.env.BASELINE && [
  process.execPath,
  path.resolve(process.env.BASELINE, "bin/embed-assets.js"),
];
export const CORPORA = [
  "katex",
  "reveal.js",
  "swagger-ui-dist",
  "bootstrap-icons",
  "monaco-editor",
];

// Reading that file slows the start of every Node process.
const { NODE_EXTRA_CA_CERTS: _, ...inherited } = process.env;
export const env = inherited;

/** Commands run here. Short relative paths keep go-bindata's output, which holds them, small. */
export const work = fs.mkdtempSync(path.join(os.tmpdir(), "embed-assets-bench-"));
process.on("exit", () => fs.rmSync(work, { recursive: true }));
export const at = (name) => path.join(work, name);
export const sizeOf = (name) => fs.statSync(at(name)).size;

export function remove(...names) {
  for (const name of names) fs.rmSync(at(name), { recursive: true, force: true });
}

/** Copies a corpus to where commands run, and returns its name there. */
export function corpus(name) {
  if (!fs.existsSync(at(name)))
    fs.cpSync(here(`node_modules/${name}`), at(name), { recursive: true });
  return name;
}

export function requireTools(packages) {
  const isPresent = (tool) => env.PATH.split(":").some((dir) => fs.existsSync(`${dir}/${tool}`));
  const missing = Object.keys(packages).filter((tool) => !isPresent(tool));
  if (missing.length === 0) return;
  throw new Error(`install first: apt-get install ${missing.map((it) => packages[it]).join(" ")}`);
}

/** Times a whole process, which has to exit with `status`. */
export function run([command, ...args], status = 0) {
  const start = performance.now();
  const result = spawnSync(command, args, { cwd: work, env, encoding: "utf8", maxBuffer: 2 ** 28 });
  const ms = performance.now() - start;
  if (result.status !== status) {
    throw new Error(
      `${command} ${args.join(" ")}: ${result.error ?? result.stderr + result.stdout}`,
    );
  }
  return { ...result, ms };
}

/** The same, with the peak resident memory in `bytes`. */
export function runWithMemory(command, status = 0) {
  const result = run(["time", "-q", "-f", "%M", "-o", "memory.txt", ...command], status);
  return { ...result, bytes: 1024 * Number(fs.readFileSync(at("memory.txt"), "utf8")) };
}

/** A first read costs less if it inflates nothing, so a benchmark of one has to read a gzipped file. */
export function assertGzipped(module, file) {
  const [{ encoding }] = JSON.parse(run([...cli, "ls", module, `/${file}`, "--json"]).stdout);
  assert.equal(encoding, "gzip", `${file} in ${module}`);
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Takes turns between the contenders, so that drift hits all alike. Returns each one's median. */
export function paired(rounds, contenders) {
  const samples = Object.entries(contenders).map(([name, sample]) => ({
    name,
    sample,
    values: [],
  }));
  for (let round = 0; round <= rounds; round++) {
    for (const { sample, values } of samples) values.push(sample());
  }
  // The first round only warms caches.
  return Object.fromEntries(samples.map(({ name, values }) => [name, median(values.slice(1))]));
}

export const seconds = (ms) => (ms < 1000 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(2)} s`);
export const kilobytes = (bytes) => `${(bytes / 1e3).toFixed(1)} kB`;
export const megabytes = (bytes) =>
  `${(bytes / 1e6).toFixed(bytes < 1e7 ? 2 : bytes < 1e8 ? 1 : 0)} MB`;

export function row(measure, result, ratio = "") {
  console.log(`| ${measure} | ${result} | ${ratio} |`);
}

export function compare(measure, ours, theirs, format) {
  row(measure, `${format(ours)} against ${format(theirs)}`, (ours / theirs).toFixed(3));
}
