// Many small files: each form's size against a tar.gz, and its reads against the disk.
import assert from "node:assert/strict";
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import {
  assertGzipped,
  at,
  cli,
  compare,
  corpus,
  here,
  kilobytes,
  paired,
  row,
  run,
  sizeOf,
} from "./measure.js";

/** What the targets allow for the runtime: minified, and gzipped again. */
const RUNTIME_BYTES = { installed: 16_000, packed: 7000 };
const milliseconds = (ms) => `${ms.toFixed(1)} ms`;

function typeScriptLibs() {
  const from = here("../node_modules/typescript-5.8/lib");
  for (const name of fs.readdirSync(from).filter((it) => /^lib.*\.d\.ts$/.test(it)))
    fs.cpSync(`${from}/${name}`, at(`typescript-lib/${name}`));
  return "typescript-lib";
}

const icons = () => `${corpus("bootstrap-icons")}/icons`;

function sizesOf(dir, flags) {
  const isSplit = flags.includes("--split");
  const out = isSplit ? "sized.cjs" : "sized.mjs";
  run([...cli, dir, "-o", out, ...flags]);
  const options = {
    entryPoints: [at(out)],
    bundle: isSplit,
    minify: true,
    charset: "utf8",
    write: false,
  };
  const minified = buildSync(options).outputFiles[0].contents;
  return { installed: minified.length, packed: gzipSync(minified).length };
}

export function smallFileSizes() {
  for (const dir of [
    icons(),
    typeScriptLibs(),
    `${corpus("katex")}/dist`,
    `${corpus("dayjs")}/locale`,
  ]) {
    run(["sh", "-c", `tar --sort=name -c -C ${dir} . | gzip -6 > tree.tgz`]);
    const archive = sizeOf("tree.tgz");
    row(`tar.gz of ${dir}`, kilobytes(archive));
    for (const flags of [[], ["--solid"], ["--plain"], ["--split"]]) {
      for (const [stage, bytes] of Object.entries(sizesOf(dir, flags))) {
        const runtime = flags[0] === "--plain" ? 0 : RUNTIME_BYTES[stage];
        const ratios = `${(bytes / archive).toFixed(3)}; ${((bytes - runtime) / archive).toFixed(3)} less the runtime`;
        row(`${dir}, ${flags[0] ?? "default"}, ${stage}`, kilobytes(bytes), ratios);
      }
    }
  }
}

/** Times `body` inside a new process. It has to give the number of bytes that it read. */
function timed(name, body, expected) {
  const script = `
    import fs from "node:fs";
    const start = performance.now();
    let bytes = 0;
    ${body}
    console.log(JSON.stringify([performance.now() - start, bytes]));`;
  fs.writeFileSync(at(`${name}.mjs`), script);
  return () => {
    const [ms, bytes] = JSON.parse(run([process.execPath, `${name}.mjs`]).stdout);
    assert.equal(bytes, expected);
    return ms;
  };
}

export function smallFileReads() {
  const dir = icons();
  const total = fs.readdirSync(at(dir)).reduce((sum, it) => sum + sizeOf(`${dir}/${it}`), 0);
  const one = sizeOf(`${dir}/alarm.svg`);
  const forms = {
    default: ["icons-default.mjs"],
    solid: ["icons-solid.mjs", "--solid"],
    lazy: ["icons-lazy.cjs", "--split"],
  };
  const contenders = {
    disk: timed(
      "disk",
      `for (const it of fs.readdirSync("${dir}")) bytes += fs.readFileSync("${dir}/" + it).length;`,
      total,
    ),
  };
  for (const [form, [out, ...flags]] of Object.entries(forms)) {
    run([...cli, dir, "-o", out, ...flags]);
    const load = `const { assets } = await import("./${out}");`;
    contenders[`all ${form}`] = timed(
      `all-${form}`,
      `${load} for (const it of assets.readdir("/")) bytes += assets.readFile(it).length;`,
      total,
    );
    contenders[`one ${form}`] = timed(
      `one-${form}`,
      `${load} bytes = assets.readFile("alarm.svg").length;`,
      one,
    );
  }
  assertGzipped("icons-default.mjs", "alarm.svg");
  run([...cli, dir, "-o", "icons-plain.mjs", "--plain"]);
  contenders["one plain"] = timed(
    "one-plain",
    'bytes = (await import("./icons-plain.mjs")).assets["/alarm.svg"].length;',
    one,
  );

  const times = paired(31, contenders);
  for (const form of Object.keys(forms))
    compare(
      `Import and read every icon, ${form}, against the disk`,
      times[`all ${form}`],
      times.disk,
      milliseconds,
    );
  for (const form of ["solid", "lazy", "plain"])
    compare(
      `Import and read one icon, ${form}, against the default`,
      times[`one ${form}`],
      times["one default"],
      milliseconds,
    );
}
