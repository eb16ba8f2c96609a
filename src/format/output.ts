import path from "node:path";
import { realLocation } from "../base/disk-paths.ts";
import { EmbedAssetsError, quote } from "../base/errors.ts";
import { option } from "../base/option-names.ts";

/** Where a module goes, and in which dialect. */
export interface Output {
  /** As the user wrote it; `-` is standard output. */
  path: string;
  extension: string;
  typescript: boolean;
  commonjs: boolean;
  /** The declaration file, which only a JavaScript module has. */
  declarationPath: string | undefined;
  /** The folder that `--split` fills, beside the module. */
  partsFolder: string;
  /** What the options ask to have written beside the module, if anything. */
  companion: "parts" | "sidecar" | undefined;
}

export function describeOutput(out: string, companion?: Output["companion"]): Output {
  const extension = out === "-" ? ".ts" : path.extname(out);
  if (!/^\.[cm]?[jt]s$/.test(extension) || /\.d\.[cm]?ts$/.test(out) || !/[^\\/]$/.test(out)) {
    const message = `${option("out")} ${quote(out)} must be a .ts, .mts, .cts, .js, .mjs or .cjs module, or "-" for standard output.`;
    throw new EmbedAssetsError("OPTION", message, { path: out });
  }
  const typescript = extension.endsWith("ts");
  const declaration = `${out.slice(0, -extension.length)}.d${extension.replace("js", "ts")}`;
  // Node reads an import as a URL and bundlers as a path; only these characters mean the same to both.
  const plainName = path
    .basename(out)
    .normalize("NFC")
    .replace(/[^\w.-]/g, (char) => `_${char.charCodeAt(0).toString(16)}`);
  return {
    path: out,
    extension,
    typescript,
    commonjs: extension.startsWith(".c"),
    declarationPath: typescript ? undefined : declaration,
    partsFolder: `${plainName}.parts`,
    companion,
  };
}

/** `verbatimModuleSyntax` reports each import and export of a `.cts` file, and yet compiles them. */
export function needsTsNocheck({ extension }: Output): boolean {
  return extension === ".cts";
}

/** The folder of parts. An output that is a link is imported from where the link leads. */
export function partsLocation(output: Output): string {
  return path.join(path.dirname(realLocation(output.path)), output.partsFolder);
}

/** A part is `3f`, then `3f-1` once that is full, with a `.tag` while it replaces another. */
export const PART_FILE: string = String.raw`[\da-f]{2}(?:-\d+)?(?:\.[\da-f]+)?\.[cm]?[jt]s`;
