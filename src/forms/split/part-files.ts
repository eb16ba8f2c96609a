// Where the parts of a split module lie, and how its index names them.
import path from "node:path";
import { FOOTER, renderHeader } from "../../format/header.ts";
import { type Output, partsLocation } from "../../format/output.ts";
import { withPrettierIgnore } from "../../format/statements.ts";

function importedExtension({ extension }: Output): string {
  return extension.replace("ts", "js");
}

export function partSpecifier(output: Output, name: string): string {
  return `./${output.partsFolder}/${name}${importedExtension(output)}`;
}

export function partPath(output: Output, name: string): string {
  return path.join(partsLocation(output), name + output.extension);
}

export function hasRedirects({ typescript, commonjs }: Output): boolean {
  return typescript && !commonjs;
}

/**
 * TypeScript parts are imported by the name that tsc will give them. Node and Deno run the sources
 * and take that name literally, so a one-line file of that name re-exports the part.
 */
export function partRedirect(output: Output, name: string): { path: string; text: string }[] {
  if (!hasRedirects(output)) return [];
  const statement = `export { default } from "./${name}${output.extension}";`;
  const file = path.join(partsLocation(output), name + importedExtension(output));
  return [{ path: file, text: renderHeader("part") + withPrettierIgnore(statement) + FOOTER }];
}
