// The statements with which a module finds its sidecar.
import { realLocation } from "../../base/disk-paths.ts";
import { literal } from "../../format/escape.ts";
import { compilesImportMeta } from "../../format/module-system.ts";
import type { Output } from "../../format/output.ts";
import type { Code } from "../api.ts";

async function allowsImportMeta({ path, commonjs, typescript }: Output): Promise<boolean> {
  return !commonjs && (!typescript || compilesImportMeta(realLocation(path)));
}

/**
 * webpack copies the file of exactly this expression. Without the comment, Vite would inline the file
 * in a library as base64. esbuild warns of `import.meta` outside a `try`.
 */
function renderUrlGuess(name: string): string {
  // A bundler reads the text as a path, so only what a URL cannot hold is encoded.
  const url = `./${name.replace(/[%#?\\\t\r\n]/g, encodeURIComponent)}`;
  return `() => { try { return new URL(/* @vite-ignore */ ${literal(url)}, import.meta.url).href; } catch { return undefined; } }`;
}

/** Defines `sidecar` and `readStored`. An ES module needs `__dirname` once it is bundled as CommonJS. */
export async function renderStorage(output: Output, name: string): Promise<Code> {
  const guesses = [
    ...((await allowsImportMeta(output)) ? [renderUrlGuess(name)] : []),
    '() => __dirname + "/" + sidecarFile.name',
  ];
  return {
    templates: ["sidecar/sidecar"],
    statements: [
      ...(output.typescript ? ["declare const __dirname: string;"] : []),
      `const sidecar = /* @__PURE__ */ createSidecar(entries, sidecarFile, [\n${guesses.map((it) => `  ${it},\n`).join("")}]);`,
      `const readStored${output.typescript ? ": StoredReader" : ""} = (path, entry, field) => sidecar.read(path, entry, field);`,
    ],
  };
}
