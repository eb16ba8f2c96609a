import { readFileSync } from "node:fs";

/** Locates a file of this package. The path holds since this code runs from `dist/src/base/` or `dist/src/bundle/`. */
export function packageUrl(path: string): URL {
  return new URL(`../../../${path}`, import.meta.url);
}

export function readPackageFile(path: string): string {
  return readFileSync(packageUrl(path), "utf8").replaceAll("\r\n", "\n");
}
