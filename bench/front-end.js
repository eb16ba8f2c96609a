// A front end inside a program: what it costs, against a script that writes each file as base64.
import assert from "node:assert/strict";
import fs from "node:fs";
import { at, cli, compare, corpus, megabytes, paired, run, seconds, sizeOf } from "./measure.js";

export function frontEnd() {
  const dir = corpus("swagger-ui-dist");
  const { files } = JSON.parse(
    run([...cli, dir, "-x", "*.map", "--http", "-o", "front.mjs", "--json"]).stdout,
  );
  const base64 = files.map(({ path, source }) => [path, fs.readFileSync(at(source), "base64")]);
  fs.writeFileSync(
    at("script.mjs"),
    `export default ${JSON.stringify(Object.fromEntries(base64))};`,
  );
  const title = `${dir} without source maps, against a base64 script`;
  compare(`${title}: size`, sizeOf("front.mjs"), sizeOf("script.mjs"), megabytes);

  const starts = {
    ours: 'const { assets, createMiddleware } = await import("./front.mjs"); createMiddleware(assets); const page = assets.readFile("/index.html");',
    script:
      'const page = Buffer.from((await import("./script.mjs")).default["/index.html"], "base64");',
  };
  const contenders = Object.entries(starts).map(([name, code]) => {
    const script = `const start = performance.now(); ${code} console.log(JSON.stringify([performance.now() - start, page.length]));`;
    fs.writeFileSync(at(`start-${name}.mjs`), script);
    function sample() {
      const [ms, length] = JSON.parse(run([process.execPath, `start-${name}.mjs`]).stdout);
      assert.equal(length, sizeOf(`${dir}/index.html`));
      return ms;
    }
    return [name, sample];
  });
  const { ours, script } = paired(31, Object.fromEntries(contenders));
  compare(`${title}: import and read the page`, ours, script, seconds);
}
