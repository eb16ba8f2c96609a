// What a WebAssembly file costs in each form.
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { at, cli, corpus, kilobytes, paired, row, run } from "./measure.js";

const sizesOf = (bytes) =>
  `${kilobytes(bytes.length)}, ${kilobytes(gzipSync(bytes).length)} gzipped`;

export function wasm() {
  const file = `${corpus("sql.js")}/dist/sql-wasm.wasm`;
  row("sql-wasm.wasm itself", sizesOf(fs.readFileSync(at(file))));
  for (const flags of [[], ["--solid"], ["--no-compress"], ["--plain"]]) {
    run([...cli, file, "-o", "wasm.gen.mjs", ...flags]);
    const read = flags.includes("--plain") ? '["/sql-wasm.wasm"]' : '.readFile("sql-wasm.wasm")';
    const contents = `import assets from "./wasm.gen.mjs"; export default assets${read};`;
    const outfile = at("wasm-bundle.mjs");
    buildSync({
      stdin: { contents, resolveDir: at(".") },
      bundle: true,
      minify: true,
      format: "esm",
      outfile,
    });
    const script = `const start = performance.now();
      import("./wasm-bundle.mjs").then(() => console.log(performance.now() - start));`;
    const { ms } = paired(21, { ms: () => Number(run([process.execPath, "-e", script]).stdout) });
    row(
      `A bundle of sql-wasm.wasm, ${flags.join(" ") || "default"}`,
      `${sizesOf(fs.readFileSync(outfile))}, ${ms.toFixed(0)} ms to import and read`,
    );
  }
}
