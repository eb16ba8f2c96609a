// Finds the parts that the index of a split module imports.
import { realLocation } from "../base/disk-paths.ts";
import { type Cursor, withCursor } from "./cursor.ts";
import { type Output, PART_FILE } from "./output.ts";

/** An `import` or a `require` of a part, lazy or not. The part cannot lie outside its folder. */
const partImport = new RegExp(
  String.raw`^(?:import|const) part\w+ (?:from |= (?:\(\) => )?require\()"\./([\w.-]+\.parts/${PART_FILE})"`,
);

function importsIn(lines: string[]): string[] {
  return [...new Set(lines.flatMap((line) => partImport.exec(line)?.[1] ?? []))];
}

/** TypeScript names the JavaScript that it will emit. */
const toTypeScript = (imported: string) => imported.replace(/js$/, "ts");

/** The parts that `lines` of the file `index` import, as paths from its real folder. */
export function partsImportedBy(index: string, lines: string[]): string[] {
  const imported = importsIn(lines);
  const isTypeScript = imported.length > 0 && realLocation(index).endsWith("ts");
  return isTypeScript ? imported.map(toTypeScript) : imported;
}

function linesBeforeEntries(cursor: Cursor): string[] {
  const lines: string[] = [];
  for (let line = cursor.line(); line !== undefined; line = cursor.line()) {
    if (line.startsWith("const entries")) break;
    lines.push(line);
  }
  return lines;
}

/**
 * The parts that a run wrote for `output`, in its language even if it is a link to another one. The
 * JavaScript file beside a TypeScript part is left out, since tsc may delete and write that name too.
 */
export function partsOfOutput({ path, typescript }: Output): string[] {
  const imported = importsIn(withCursor(path, linesBeforeEntries));
  return typescript ? imported.map(toTypeScript) : imported;
}
