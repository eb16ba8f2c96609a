import fs from "node:fs";
import {
  at,
  CORPORA,
  cli,
  compare,
  corpus,
  megabytes,
  paired,
  remove,
  row,
  run,
  runWithMemory,
  seconds,
  sizeOf,
} from "./measure.js";

const goBindata = (dir) => run(["go-bindata", "-o", "bindata.go", "-prefix", dir, `${dir}/...`]);

function firstRun(dir, ...flags) {
  remove("first.ts");
  return [...cli, dir, "-o", "first.ts", ...flags];
}

export function generating() {
  const monaco = corpus("monaco-editor");
  const again = (...flags) => run([...cli, monaco, "-o", "kept.ts", ...flags]).ms;
  const readme = at(`${monaco}/README.md`);
  const original = fs.readFileSync(readme, "utf8");
  const times = paired(11, {
    peer: () => goBindata(monaco).ms,
    first: () => run(firstRun(monaco)).ms,
    zlib: () => run(firstRun(monaco, "--compressor", "zlib")).ms,
    changed() {
      fs.appendFileSync(readme, ".");
      return again();
    },
    unchanged: again,
    check: () => again("--check"),
  });
  fs.writeFileSync(readme, original);
  for (const [measure, key, most] of [
    ["First run", "first", 1],
    ["First run with `--compressor zlib`", "zlib", 0.5],
    ["Nothing changed", "unchanged", 0.25],
    ["One small file changed", "changed", 0.25],
    ["`--check`", "check", 0.25],
  ]) {
    compare(`${measure}, ${monaco}, against go-bindata`, times[key], times.peer, seconds, { most });
  }
  for (const name of CORPORA.slice(0, 2).map(corpus)) {
    const { ours, peer } = paired(11, {
      ours: () => run(firstRun(name)).ms,
      peer: () => goBindata(name).ms,
    });
    compare(`First run, ${name}, against go-bindata`, ours, peer, seconds);
  }
  const { peak } = paired(5, { peak: () => runWithMemory(firstRun(monaco)).bytes });
  row(
    `Peak memory, ${monaco}`,
    megabytes(peak),
    "",
    `at most 300 MB${peak > 300e6 ? ": **missed**" : ""}`,
  );
}

export function smallRun() {
  const icons = at(`${corpus("bootstrap-icons")}/icons`);
  for (const name of fs.readdirSync(icons).sort().slice(0, 10))
    fs.cpSync(`${icons}/${name}`, at(`ten/${name}`));
  const { first, again, bare } = paired(61, {
    first: () => run(firstRun("ten")).ms,
    again: () => run([...cli, "ten", "-o", "first.ts"]).ms,
    bare: () => run([process.execPath, "-e", "0"]).ms,
  });
  compare("Ten small files, first run, against `node -e 0`", first, bare, seconds, { most: 2 });
  compare("Ten small files, nothing changed, against `node -e 0`", again, bare, seconds, {
    most: 2,
  });
}

export function outputSize() {
  for (const name of CORPORA.map(corpus)) {
    run(firstRun(name));
    goBindata(name);
    run(["statik", "-f", "-src", name]);
    const ours = sizeOf("first.ts");
    compare(`Output, ${name}, against go-bindata`, ours, sizeOf("bindata.go"), megabytes, {
      most: 0.36,
    });
    compare(`Output, ${name}, against statik`, ours, sizeOf("statik/statik.go"), megabytes, {
      most: 0.52,
    });
  }
}
