import { readFileSync } from "node:fs";

/** Reads a file of this package. The code runs from `dist/src/`. */
export function readPackageFile(path: string): string {
  const text = readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
  return text.replaceAll("\r\n", "\n");
}
