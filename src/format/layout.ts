// The lines around the records. The emitter writes them and the reader looks for them.
import type { Output } from "./output.ts";

/** Prettier has no marker for a whole file, so every statement gets its own. */
export const GUARD = "\n// prettier-ignore\n";
export const ENTRIES_END = "};";

/** Formatters that are set to use no semicolons remove them, whatever the marker. */
export function isEntriesEnd(line: string | undefined): boolean {
  return line === ENTRIES_END || line === "}";
}

export function renderEntriesStart({ typescript }: Output, type: string): string {
  return `${GUARD}const entries${typescript ? `: ${type}` : ""} = {\n`;
}

export function isEntriesStart(line: string): boolean {
  return /^const entries(: .+)? = \{$/.test(line);
}

/** A part is `3f`, then `3f-1` once that is full, with a `.tag` while it replaces another. */
const partFile = String.raw`[\da-f]{2}(?:-\d+)?(?:\.[\da-f]+)?\.[cm]?[jt]s`;

export function isPartFile(name: string): boolean {
  return new RegExp(`^${partFile}$`).test(name);
}

export function renderImport(binding: string, specifier: string, output: Output): string {
  return output.extension === ".cjs"
    ? `const ${binding} = () => require("${specifier}");`
    : `import ${binding} from "${specifier}";`;
}

/** The part that a line imports, relative to the module. It cannot lie anywhere else. */
export function parsePartImport(line: string): string | undefined {
  const shape = String.raw`^(?:import|const) part\w+ (?:from |= (?:\(\) => )?require\()"\./([\w.-]+\.parts/${partFile})"`;
  return new RegExp(shape).exec(line)?.[1];
}

export function guarded(statement: string): string {
  return `${GUARD}${statement}\n`;
}
