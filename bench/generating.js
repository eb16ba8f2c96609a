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
const statik = (dir) => run(["statik", "-f", "-src", dir]);
const geometricMean = (values) => values.reduce((a, b) => a * b) ** (1 / values.length);

function firstRun(dir, ...flags) {
  remove("first.ts");
  return [...cli, dir, "-o", "first.ts", ...flags];
}

export function generating() {
  const compressors = ["fflate", "libdeflate", "zlib"];
  const results = CORPORA.map(corpus).map((name) => {
    const ours = compressors.map((it) => [it, () => run(firstRun(name, "--compressor", it)).ms]);
    const times = paired(9, {
      "go-bindata": () => goBindata(name).ms,
      statik: () => statik(name).ms,
      ...Object.fromEntries(ours),
    });
    for (const it of ["statik", ...compressors])
      compare(
        `First run, ${name}, ${it} against go-bindata`,
        times[it],
        times["go-bindata"],
        seconds,
      );
    return times;
  });
  for (const peer of ["go-bindata", "statik"]) {
    for (const it of compressors) {
      row(
        `First run, geometric mean, ${it} against ${peer}`,
        "",
        geometricMean(results.map((times) => times[it] / times[peer])).toFixed(3),
      );
    }
  }
  for (const it of compressors) {
    const { peak } = paired(3, {
      peak: () => runWithMemory(firstRun("monaco-editor", "--compressor", it)).bytes,
    });
    row(`Peak memory, monaco-editor, ${it}`, megabytes(peak));
  }
}

export function laterRuns() {
  const monaco = corpus("monaco-editor");
  const again = (...flags) => run([...cli, monaco, "-o", "kept.ts", ...flags]).ms;
  const readme = at(`${monaco}/README.md`);
  const original = fs.readFileSync(readme, "utf8");
  const { peer, ...times } = paired(11, {
    peer: () => goBindata(monaco).ms,
    "One small file changed"() {
      fs.appendFileSync(readme, ".");
      return again();
    },
    "Nothing changed": again,
    "`--check`": () => again("--check"),
  });
  fs.writeFileSync(readme, original);
  for (const [measure, ms] of Object.entries(times))
    compare(`${measure}, ${monaco}, against go-bindata`, ms, peer, seconds);
}

/** Each package gets a `.gitignore` of the usual kind, so that every path is matched. */
export function checkoutOptions() {
  const rules =
    "node_modules/ coverage/ .cache/ /tmp *.log *.tsbuildinfo *.tgz .env* !.env.example";
  fs.writeFileSync(at(".gitignore"), rules.replaceAll(" ", "\n"));
  const all = ["--no-leading-slash", "--eol", "lf", "--gitignore"];
  for (const name of CORPORA.map(corpus)) {
    const times = paired(9, {
      without: () => run(firstRun(name, "--plain")).ms,
      with: () => run(firstRun(name, "--plain", ...all)).ms,
    });
    compare(
      `\`--plain\`, ${name}, with ${all.join(" ")} against without`,
      times.with,
      times.without,
      seconds,
    );
  }
  remove(".gitignore");
}

export function smallRun() {
  const icons = at(`${corpus("bootstrap-icons")}/icons`);
  for (const name of fs.readdirSync(icons).sort().slice(0, 10))
    fs.cpSync(`${icons}/${name}`, at(`ten/${name}`));
  const { first, again, bare } = paired(41, {
    first: () => run(firstRun("ten")).ms,
    again: () => run([...cli, "ten", "-o", "first.ts"]).ms,
    bare: () => run([process.execPath, "-e", "0"]).ms,
  });
  compare("Ten small files, first run, against `node -e 0`", first, bare, seconds);
  compare("Ten small files, nothing changed, against `node -e 0`", again, bare, seconds);
}

export function outputSize() {
  for (const name of CORPORA.map(corpus)) {
    run(firstRun(name));
    goBindata(name);
    statik(name);
    compare(
      `Output, ${name}, against go-bindata`,
      sizeOf("first.ts"),
      sizeOf("bindata.go"),
      megabytes,
    );
    compare(
      `Output, ${name}, against statik`,
      sizeOf("first.ts"),
      sizeOf("statik/statik.go"),
      megabytes,
    );
  }
  const measure = (...flags) => {
    const { stdout, ms } = run(firstRun("swagger-ui-dist", "--json", ...flags));
    return { ms, stored: JSON.parse(stdout).files.reduce((sum, it) => sum + it.storedSize, 0) };
  };
  const [best, usual] = [measure("--compressor", "libdeflate", "--level", "12"), measure()];
  compare(
    "Stored bytes, swagger-ui-dist, libdeflate at 12 against the default",
    best.stored,
    usual.stored,
    megabytes,
  );
  compare("The time that it takes", best.ms, usual.ms, seconds);
}
