// A sidecar against the default form: generating, and reading every file.
import assert from "node:assert/strict";
import fs from "node:fs";
import { createSite } from "./front-end.js";
import { at, baselineCli, cli, compare, corpus, paired, remove, run, seconds } from "./measure.js";

/** Times the import and the reads inside a new process. */
function readAll(module) {
  const script = `const start = performance.now();
    const { assets } = await import("./${module}");
    let bytes = 0;
    for (const it of assets.walk()) if (it.isFile()) bytes += assets.readFile(it.path).length;
    console.log(JSON.stringify([performance.now() - start, bytes]));`;
  fs.writeFileSync(at(`all-${module}`), script);
  return () => {
    const [ms, bytes] = JSON.parse(run([process.execPath, `all-${module}`]).stdout);
    assert.ok(bytes > 1e6);
    return ms;
  };
}

export function sidecar() {
  createSite();
  const forms = {
    whole: cli,
    sidecar: [...cli, "--sidecar"],
    ...(baselineCli && { baseline: baselineCli }),
  };
  const eachForm = (samplerOf) =>
    Object.fromEntries(
      Object.entries(forms).map(([name, command]) => [name, samplerOf(`${name}.mjs`, command)]),
    );
  for (const dir of ["site", corpus("bootstrap-icons")]) {
    const generate = (out, command) => () => run([...command, dir, "-o", out]).ms;
    const anew = (out, command) => () => remove(out, `${out}.bin`) ?? generate(out, command)();
    const results = {
      "First run": paired(11, eachForm(anew)),
      "Later run": paired(11, eachForm(generate)),
      "Import and read every file": paired(31, eachForm(readAll)),
    };
    for (const [title, times] of Object.entries(results)) {
      compare(
        `${title}, ${dir}, a sidecar against the default form`,
        times.sidecar,
        times.whole,
        seconds,
      );
      if (baselineCli)
        compare(
          `${title}, ${dir}, the default form against the baseline`,
          times.whole,
          times.baseline,
          seconds,
        );
    }
  }
}
