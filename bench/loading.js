import assert from "node:assert/strict";
import fs from "node:fs";
import { gunzipSync, gzipSync } from "fflate";
import { inflateGzip } from "../dist/templates/inflate.js";
import {
  assertGzipped,
  at,
  cli,
  compare,
  corpus,
  here,
  megabytes,
  paired,
  run,
  runWithMemory,
  seconds,
} from "./measure.js";

export function loading() {
  const monaco = corpus("monaco-editor");
  run([...cli, monaco, "-o", "ours.mjs"]);
  assertGzipped("ours.mjs", "package.json");
  run([
    process.execPath,
    here("node_modules/make-vfs/dist/cli.js"),
    "--dir",
    monaco,
    "--outfile",
    "peer.mjs",
  ]);
  // make-vfs 1.1.0 leaves out the "base64" argument, and so returns the encoded text as the bytes.
  const fixed = fs.readFileSync(at("peer.mjs"), "utf8").replace(/"\)(,?)$/gm, '", "base64")$1');
  fs.writeFileSync(at("peer.mjs"), fixed);

  const scripts = {
    ours: 'import it from "./ours.mjs"; process.stdout.write(it.readFile("package.json"));',
    peer: 'import it from "./peer.mjs"; process.stdout.write(it["package.json"]);',
    bare: `import it from "node:fs"; process.stdout.write(it.readFileSync("${monaco}/package.json"));`,
  };
  function measure(field) {
    const contenders = Object.entries(scripts).map(([name, script]) => {
      fs.writeFileSync(at(`read-${name}.mjs`), script);
      const sample = () => {
        const result = runWithMemory([process.execPath, `read-${name}.mjs`]);
        assert.equal(result.stdout, fs.readFileSync(at(`${monaco}/package.json`), "utf8"));
        return result[field];
      };
      return [name, sample];
    });
    return paired(9, Object.fromEntries(contenders));
  }
  const title = `Import and read one file, ${monaco}, against make-vfs`;
  const time = measure("ms");
  compare(`${title}: time`, time.ours, time.peer, seconds);
  const { ours, peer, bare } = measure("bytes");
  compare(`${title}: added memory`, ours - bare, peer - bare, megabytes);
}

export function inflating() {
  for (const name of ["swagger-ui-dist", "bootstrap-icons"].map(corpus)) {
    const streams = fs
      .readdirSync(at(name), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => fs.readFileSync(`${entry.parentPath}/${entry.name}`))
      .map((bytes) => ({ gzip: gzipSync(bytes), size: bytes.length }));
    const timed = (inflate) => () => {
      const start = performance.now();
      for (const { gzip, size } of streams) assert.equal(inflate(gzip, size).length, size);
      return performance.now() - start;
    };
    const { ours, peer } = paired(15, {
      ours: timed(inflateGzip),
      peer: timed((gzip) => gunzipSync(gzip)),
    });
    compare(`Portable inflater, ${name}, against fflate`, ours, peer, seconds);
  }
}
