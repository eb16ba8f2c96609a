// What each form of module costs the program that uses it.
import assert from "node:assert/strict";
import fs from "node:fs";
import { buildSync } from "esbuild";
import { fromDirectory } from "../dist/src/fs/index.js";
import { createHandler } from "../dist/src/http.js";
import {
  assertGzipped,
  at,
  baselineCli,
  cli,
  compare,
  corpus,
  kilobytes,
  megabytes,
  paired,
  remove,
  row,
  run,
  runWithMemory,
  seconds,
} from "./measure.js";

export function bundleSizes() {
  const icons = `${corpus("bootstrap-icons")}/icons`;
  const read = 'import { assets } from "./form.mjs"; console.log(assets.readFile("alarm.svg"));';
  const forms = [
    [["--plain"], 'import * as icons from "./form.mjs"; console.log(icons["/alarm.svg"]);'],
    [["--plain"], 'import icons from "./form.mjs"; console.log(icons);'],
    [[], read],
    [["--http"], 'export * from "./form.mjs";'],
    [["--node"], 'export * from "./form.mjs";'],
  ];
  for (const [flags, contents] of forms) {
    const sizes = [icons, `${icons}/alarm.svg`].map((input) => {
      run([...cli, input, "-o", "form.mjs", ...flags]);
      const options = {
        stdin: { contents, resolveDir: at(".") },
        bundle: true,
        minify: true,
        format: "esm",
        write: false,
      };
      return kilobytes(buildSync(options).outputFiles[0].contents.length);
    });
    row(
      `Minified bundle, ${flags.join(" ") || "default"}: \`${contents}\``,
      `${sizes[0]} of all icons, ${sizes[1]} of one`,
    );
  }
}

/** Ten times the bytes: each further copy has every file changed, so that none is a duplicate. */
function tenfold(name) {
  const files = fs
    .readdirSync(at(name), { recursive: true })
    .filter((it) => fs.statSync(at(`${name}/${it}`)).isFile());
  fs.cpSync(at(name), at("tenfold"), { recursive: true });
  for (let copy = 1; copy < 10; copy++) {
    fs.cpSync(at(name), at(`tenfold/${copy}`), { recursive: true });
    for (const file of files) fs.appendFileSync(at(`tenfold/${copy}/${file}`), `${copy}`);
  }
  return "tenfold";
}

export function lazyParts() {
  const monaco = corpus("monaco-editor");
  for (const dir of [monaco, tenfold(monaco)]) {
    for (const flags of [
      ["-o", "whole.mjs"],
      ["-o", "lazy.cjs", "--split"],
    ])
      run([...cli, dir, "--compressor", "libdeflate", ...flags]);
    assertGzipped("whole.mjs", "package.json");
    const readFrom = (module) =>
      `import { assets } from "./${module}"; process.stdout.write(assets.readFile("package.json"));`;
    const scripts = {
      whole: readFrom("whole.mjs"),
      imported: readFrom("lazy.cjs"),
      required: `import { createRequire } from "node:module"; const { assets } = createRequire(import.meta.url)("./lazy.cjs"); process.stdout.write(assets.readFile("package.json"));`,
      bare: `import fs from "node:fs"; process.stdout.write(fs.readFileSync("${dir}/package.json"));`,
    };
    for (const [field, format] of [
      ["ms", seconds],
      ["bytes", megabytes],
    ]) {
      const contenders = Object.entries(scripts).map(([name, script]) => {
        fs.writeFileSync(at(`read-${name}.mjs`), script);
        const sample = () => {
          const result = runWithMemory([process.execPath, `read-${name}.mjs`]);
          assert.equal(result.stdout, fs.readFileSync(at(`${dir}/package.json`), "utf8"));
          return result[field];
        };
        return [name, sample];
      });
      const { whole, bare, ...lazy } = paired(
        dir === monaco ? 21 : 5,
        Object.fromEntries(contenders),
      );
      for (const [how, value] of Object.entries(lazy)) {
        compare(
          `What loading and one read add, ${dir}, split .cjs ${how} against whole .mjs`,
          value - bare,
          whole - bare,
          format,
        );
      }
    }
  }
  remove("tenfold", "whole.mjs", "lazy.cjs", "lazy.cjs.parts");
}

/** Samplers of a first and a later call of `toDirectory`, in a module that `command` generates. */
function copySamplers(name, command) {
  run([...command, corpus("bootstrap-icons"), "--node", "-o", `${name}.mjs`]);
  const script = `
    import { assets, toDirectory } from "./${name}.mjs";
    const start = performance.now();
    toDirectory(assets, { cacheDir: "${name}-cache" });
    console.log(performance.now() - start);`;
  fs.writeFileSync(at(`${name}-out.mjs`), script);
  const later = () => Number(run([process.execPath, `${name}-out.mjs`]).stdout);
  return [() => remove(`${name}-cache`) ?? later(), later];
}

export function copies() {
  const samplers = {};
  [samplers.first, samplers.later] = copySamplers("copy", cli);
  [, samplers.solidLater] = copySamplers("solid", [...cli, "--solid"]);
  if (baselineCli) [samplers.baseFirst, samplers.baseLater] = copySamplers("baseline", baselineCli);
  const { first, later, solidLater, baseFirst, baseLater } = paired(15, samplers);
  const report = (what, ours, theirs) =>
    compare(`\`toDirectory\`, bootstrap-icons, ${what}`, ours, theirs, seconds);
  report("a later start against the first", later, first);
  report("a later start with --solid against that first", solidLater, first);
  if (!baselineCli) return;
  report("a later start with --solid against the baseline's first", solidLater, baseFirst);
  report("a later start against the baseline's first", later, baseFirst);
  report("a later start against the baseline's", later, baseLater);
  report("a first start against the baseline's", first, baseFirst);
}

export async function ranges() {
  fs.mkdirSync(at("video"), { recursive: true });
  fs.writeFileSync(
    at("video/a.mp4"),
    Buffer.alloc(4e7, fs.readFileSync(at(`${corpus("katex")}/dist/katex.js`))),
  );
  for (const flags of [[], ["--no-compress"]])
    run([...cli, "video", "-o", `video${flags.length}.mjs`, ...flags]);
  const load = async (name) => (await import(at(name))).assets;
  const sources = {
    gzipped: await load("video0.mjs"),
    stored: await load("video1.mjs"),
    "on disk": fromDirectory(at("video")),
  };
  for (const [name, source] of Object.entries(sources)) {
    const handler = createHandler(source);
    const timed = (action) => () => {
      const start = performance.now();
      action();
      return performance.now() - start;
    };
    const { range, whole } = paired(9, {
      range: timed(() =>
        assert.equal(
          handler(new Request("http://localhost/a.mp4", { headers: { range: "bytes=5000-6023" } }))
            .status,
          206,
        ),
      ),
      whole: timed(() => source.readFile("a.mp4")),
    });
    compare(
      `A later 1 KiB range of 40 MB, ${name}, against a whole read`,
      range,
      whole,
      (ms) => `${ms.toFixed(1)} ms`,
    );
  }
}
