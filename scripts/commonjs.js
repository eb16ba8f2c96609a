// Builds the entry points that ship in programs as CommonJS too, for loaders that cannot `require` an
// ES module, such as Jest's. Where Node can, the "module-sync" condition gives it the ES module, so
// that a process holds only one copy.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { build } from "esbuild";

const outdir = "dist/cjs";
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

await build({
  entryPoints: {
    fs: "dist/src/fs/index.js",
    http: "dist/src/http.js",
    node: "dist/src/node.js",
    testing: "dist/src/testing/index.js",
  },
  outdir,
  bundle: true,
  platform: "node",
  target: "node20.16",
  // mime has no CommonJS build, so its tables are bundled. dist/src/bundle/LICENSES.txt credits it.
  external: Object.keys(dependencies).filter((name) => name !== "mime"),
});

// TypeScript reads a declaration file as CommonJS if the nearest package.json says so.
writeFileSync(`${outdir}/package.json`, '{ "type": "commonjs", "sideEffects": false }\n');
const copied = new Set();
function copyDeclarations(file) {
  if (copied.has(file)) return;
  copied.add(file);
  cpSync(`dist/${file}`, `${outdir}/${file}`);
  for (const [, to] of readFileSync(`dist/${file}`, "utf8").matchAll(/"(\.[\w./-]+)\.[jt]s"/g)) {
    copyDeclarations(posix.join(file, "..", `${to}.d.ts`));
  }
}
for (const entry of ["fs/index", "http", "node", "testing/index"])
  copyDeclarations(`src/${entry}.d.ts`);
