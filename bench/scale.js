import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { at, cli, megabytes, remove, row, runWithMemory, seconds } from "./measure.js";
import { compile, readBack } from "./verifying.js";

const noise = (size, seed) =>
  createHash("shake256", { outputLength: size }).update(`${seed}`).digest();
const under = (limit, command) => ["sh", "-c", `ulimit ${limit} && exec "$@"`, "sh", ...command];

function generate(dir, out, ...flags) {
  const { ms, bytes } = runWithMemory(under("-n 256", [...cli, dir, "-o", out, ...flags]));
  return `${seconds(ms)}, peak ${megabytes(bytes)}`;
}

/** Grows a tree in steps, and reports a first and a second run at each size. */
function measureGrowth(counts, title, writeFile, flags) {
  let written = 0;
  for (const count of counts) {
    for (; written < count; written++) {
      fs.mkdirSync(at(`tree/${written % 100}`), { recursive: true });
      fs.writeFileSync(at(`tree/${written % 100}/file-${written}.txt`), writeFile(written));
    }
    remove("out");
    const first = generate("tree", "out/a.mjs", ...flags);
    row(title(count), `first run ${first}; unchanged ${generate("tree", "out/a.mjs", ...flags)}`);
  }
  generate("tree", "out/a.mts", ...flags);
  row(`Using ${title(written)}`, `${compile("out/a.mts")}; ${readBack("out/a.mjs", "tree")}`);
  remove("tree", "out");
}

export function manyFiles(flags = []) {
  const content = (i) => `line of file ${i}\n`.repeat(20);
  const title = (count) => [`${count} small files`, ...flags].join(", ");
  measureGrowth([25_000, 50_000, 100_000], title, content, flags);
}

export const manySolidFiles = () => manyFiles(["--solid"]);

export function muchContent() {
  // Every other file is hex text, which gzip halves; the rest does not shrink.
  const content = (i) => (i % 2 ? noise(4e6, i) : noise(2e6, i).toString("hex"));
  for (const flag of ["--split", "--sidecar"])
    measureGrowth([50, 200], (count) => `${count * 4} MB in 4 MB files, \`${flag}\``, content, [
      flag,
    ]);
}

export function limits() {
  const sparse = (name, size) => {
    fs.writeFileSync(at(name), "");
    fs.truncateSync(at(name), size);
  };
  const cases = {
    "256 MiB": () => sparse("tree/huge", 8e9),
    "1 GiB": () => [1, 2, 3, 4, 5].map((i) => sparse(`tree/${i}`, 2 ** 28)),
    "200,000 entries"() {
      fs.mkdirSync(at("tree/real"));
      for (let i = 0; i < 1000; i++) sparse(`tree/real/${i}`, 0);
      for (let i = 0; i < 1000; i++) fs.symlinkSync("real", at(`tree/link-${i}`));
    },
    "limit of 128": () => fs.mkdirSync(at(`tree${"/d".repeat(200)}`), { recursive: true }),
  };
  for (const [limit, build] of Object.entries(cases)) {
    fs.mkdirSync(at("tree"));
    build();
    const { ms, bytes, stderr } = runWithMemory(under("-d 500000", [...cli, "tree"]), 2);
    assert.match(stderr, new RegExp(limit));
    row(
      `Refusal at ${limit.replace("limit of", "depth")}`,
      `${seconds(ms)}, peak ${megabytes(bytes)}`,
    );
    remove("tree");
  }
}
