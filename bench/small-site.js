// What a small site costs in a Worker, where the handlers outweigh the files.
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { at, cli, corpus, here, kilobytes, row, run } from "./measure.js";

const ownWorker = `
  const types = { css: "text/css", js: "text/javascript" };
  export default {
    fetch(request) {
      const { pathname } = new URL(request.url);
      if (!Object.hasOwn(files, pathname)) return new Response("Not found", { status: 404 });
      const headers = { "content-type": types[pathname.split(".").at(-1)] };
      return new Response(files[pathname], { headers });
    },
  };`;
const ourWorker = "export default { fetch: createHandler(assets) };";

function report(title, module, imports, worker) {
  const contents = `${imports} from "./${module}"; ${worker}`;
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: at(".") },
    alias: { "embed-assets/http": here("../dist/src/http.js") },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  const lines = fs.readFileSync(at(module), "utf8").trimEnd().split("\n").length;
  const gzipped = kilobytes(gzipSync(outputFiles[0].contents).length);
  row(`A Worker with a small site, ${title}`, `${lines} lines, ${gzipped} gzipped`);
}

export async function smallSite() {
  const dist = `${corpus("katex")}/dist`;
  const inputs = [`${dist}/katex.min.css`, `${dist}/contrib/*.min.js`];
  run([...cli, ...inputs, "-o", "small.gen.mjs"]);
  run([...cli, ...inputs, "-o", "small-http.gen.mjs", "--http"]);

  const { assets } = await import(at("small.gen.mjs"));
  const texts = assets.glob("*").map((path) => [path, assets.readFile(path, "utf8")]);
  const size = texts.reduce((sum, [, text]) => sum + Buffer.byteLength(text), 0);
  row("The small site itself", `${texts.length} files, ${kilobytes(size)}`);
  const object = JSON.stringify(Object.fromEntries(texts), null, 2);
  fs.writeFileSync(at("small-own.mjs"), `export default ${object};`);

  report("a script's strings", "small-own.mjs", "import files", ownWorker);
  report("--http", "small-http.gen.mjs", "import { assets, createHandler }", ourWorker);
  const fromPackage = 'import { createHandler } from "embed-assets/http"; import assets';
  report("embed-assets/http", "small.gen.mjs", fromPackage, ourWorker);
}
