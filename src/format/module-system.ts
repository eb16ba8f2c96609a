// Finds out whether a project treats a `.js` or `.ts` file as an ES module or as CommonJS.
import { readFileSync } from "node:fs";
import path from "node:path";
import type { TsConfigJsonResolved } from "get-tsconfig";
import { tryOrUndefined } from "../../templates/host.ts";
import { nearestFolderWith } from "../base/disk-paths.ts";

/** The folder of the nearest package.json above `file`, which has to be an absolute path. */
export function packageDirOf(file: string): string | undefined {
  return nearestFolderWith("package.json", path.dirname(file));
}

/** The `type` in that package.json. */
export function packageTypeOf(file: string): string | undefined {
  const dir = packageDirOf(file);
  if (dir === undefined) return undefined;
  const manifest = path.join(dir, "package.json");
  const text = tryOrUndefined(() => readFileSync(manifest, "utf8")) ?? "";
  return tryOrUndefined(() => JSON.parse(text.replace(/^\ufeff/, "")).type);
}

async function tsconfigOf(file: string): Promise<TsConfigJsonResolved | undefined> {
  const { getTsconfig } = await import("get-tsconfig");
  return tryOrUndefined(() => getTsconfig(path.dirname(file)))?.config;
}

/** Whether tsc, under the nearest tsconfig.json, compiles the `.ts` file `file` to CommonJS. */
export async function compilesToCommonJs(file: string): Promise<boolean> {
  if (packageTypeOf(file) === "module") return false;
  return /^(commonjs|node)/i.test((await tsconfigOf(file))?.compilerOptions?.module ?? "");
}

/** Whether tsc, under the nearest tsconfig.json, accepts `import.meta` in the `.ts` or `.mts` file `file`. */
export async function compilesImportMeta(file: string): Promise<boolean> {
  const config = await tsconfigOf(file);
  const setting = config?.compilerOptions?.module ?? "";
  // A config that only refers to others, as in Vite's templates, says nothing about the file.
  if (!config || (config.references && !setting)) return true;
  if (/^(es20[2-9]\d|esnext|preserve)$/i.test(setting)) return true;
  return /^node/i.test(setting) && (file.endsWith(".mts") || packageTypeOf(file) === "module");
}
