// Finds the parts that the index of a split module imports.
import { realLocation } from "../base/disk-paths.ts";
import { type Cursor, withCursor } from "./cursor.ts";
import { PART_FILE } from "./output.ts";

/** An `import` or a `require` of a part, lazy or not. The part cannot lie outside its folder. */
const partImport = new RegExp(
  String.raw`^(?:import|const) part\w+ (?:from |= (?:\(\) => )?require\()"\./([\w.-]+\.parts/${PART_FILE})"`,
);

/** The parts that `lines` of the file `index` import, as paths from its real folder. */
export function partsImportedBy(index: string, lines: string[]): string[] {
  const imported = new Set(lines.flatMap((line) => partImport.exec(line)?.[1] ?? []));
  // TypeScript names the JavaScript that it will emit.
  const isTypeScript = imported.size > 0 && realLocation(index).endsWith("ts");
  return [...imported].map((it) => (isTypeScript ? it.replace(/js$/, "ts") : it));
}

function linesBeforeEntries(cursor: Cursor): string[] {
  const lines: string[] = [];
  for (let line = cursor.line(); line !== undefined; line = cursor.line()) {
    if (line.startsWith("const entries")) break;
    lines.push(line);
  }
  return lines;
}

/** The same, read from the start of the file. */
export function partsOfIndex(index: string): string[] {
  return partsImportedBy(index, withCursor(index, linesBeforeEntries));
}
