// Builds the entry points that ship in programs as CommonJS too, for loaders that cannot `require` an
// ES module, such as Jest's. Where Node can, the "module-sync" condition gives it the ES module, so
// that a process holds only one copy.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { build } from "esbuild";

const outdir = "dist/cjs";
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

const entryPoints = {
  fs: "src/fs/index",
  http: "src/http",
  node: "src/node",
  testing: "src/testing/index",
};

await build({
  entryPoints: Object.entries(entryPoints).map(([out, file]) => ({ in: `dist/${file}.js`, out })),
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
for (const file of Object.values(entryPoints)) copyDeclarations(`${file}.d.ts`);
