import fs from "node:fs";
import {
  at,
  CORPORA,
  cli,
  compare,
  corpus,
  here,
  megabytes,
  paired,
  remove,
  row,
  run,
  runWithMemory,
  seconds,
  sizeOf,
} from "./measure.js";

const strictFlags =
  `--strict --noUncheckedIndexedAccess --exactOptionalPropertyTypes --noUnusedLocals
  --erasableSyntaxOnly --isolatedDeclarations --declaration --verbatimModuleSyntax --noEmit
  --module esnext --moduleResolution bundler --target es2022`.split(/\s+/);

/** Checks a module on both compilers, and says how long each took. */
export function compile(file) {
  const times = Object.entries({ 5.8: "typescript-5.8", 7: "typescript" }).map(
    ([version, name]) => {
      const tsc = [process.execPath, here(`../node_modules/${name}/bin/tsc`)];
      return `tsc ${version} ${seconds(run([...tsc, ...strictFlags, file]).ms)}`;
    },
  );
  return times.sort().join(", ");
}

/** Imports a module in a new process, and compares every file in `dir` with it. */
export function readBack(module, dir) {
  const script = `
    import fs from "node:fs";
    const [start, before] = [performance.now(), process.memoryUsage.rss()];
    const { assets } = await import("./${module}");
    assets.readdir("/");
    const ms = performance.now() - start;
    const added = process.memoryUsage.rss() - before;
    const paths = fs.readdirSync("${dir}", { recursive: true }).filter((it) => !/(^|\\/)\\./.test(it));
    const files = paths.filter((it) => fs.statSync("${dir}/" + it).isFile());
    for (const it of files) if (!fs.readFileSync("${dir}/" + it).equals(assets.readFile(it))) throw new Error(it);
    console.log(JSON.stringify({ ms, added, count: files.length }));`;
  fs.writeFileSync(at("read-back.mjs"), script);
  const { ms, added, count } = JSON.parse(
    runWithMemory([process.execPath, "read-back.mjs"]).stdout,
  );
  return `import ${seconds(ms)} and ${megabytes(added)}; ${count} files read back`;
}

export function corpora() {
  for (const name of CORPORA.map(corpus)) {
    for (const out of ["whole.ts", "whole.mjs"]) run([...cli, name, "-o", out]);
    row(`Using ${name}`, `${compile("whole.ts")}; ${readBack("whole.mjs", name)}`);
  }
}

export function brotli() {
  const name = corpus("swagger-ui-dist");
  const sample =
    (out, ...flags) =>
    () => {
      remove(out);
      return run([...cli, name, "-o", out, ...flags]).ms;
    };
  const times = paired(3, { with: sample("with.ts", "--brotli"), without: sample("without.ts") });
  const title = `\`--brotli\`, ${name}, against without`;
  compare(`${title}: first run`, times.with, times.without, seconds);
  compare(`${title}: output`, sizeOf("with.ts"), sizeOf("without.ts"), megabytes);
  const { files } = JSON.parse(run([...cli, name, "-o", "without.ts", "--json"]).stdout);
  const both = JSON.parse(run([...cli, name, "-o", "with.ts", "--brotli", "--json"]).stdout).files;
  const stored = (list) => list.reduce((sum, it) => sum + it.storedSize, 0);
  compare(`${title}: bytes served`, stored(both) - stored(files), stored(files), megabytes);
}
