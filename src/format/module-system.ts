// Finds out whether a project treats a `.js` or `.ts` file as an ES module or as CommonJS.
import { readFileSync } from "node:fs";
import path from "node:path";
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

/** The `module` setting of the nearest tsconfig.json, which may be empty. With no such file, `undefined`. */
async function moduleSettingOf(file: string): Promise<string | undefined> {
  const { getTsconfig } = await import("get-tsconfig");
  const found = tryOrUndefined(() => getTsconfig(path.dirname(file)));
  return found ? (found.config.compilerOptions?.module ?? "") : undefined;
}

/** Whether tsc, under the nearest tsconfig.json, compiles the `.ts` file `file` to CommonJS. */
export async function compilesToCommonJs(file: string): Promise<boolean> {
  if (packageTypeOf(file) === "module") return false;
  return /^(commonjs|node)/i.test((await moduleSettingOf(file)) ?? "");
}

/** Whether tsc, under the nearest tsconfig.json, accepts `import.meta` in the `.ts` or `.mts` file `file`. */
export async function compilesImportMeta(file: string): Promise<boolean> {
  const setting = await moduleSettingOf(file);
  if (setting === undefined || /^(es20[2-9]\d|esnext|preserve)$/i.test(setting)) return true;
  return /^node/i.test(setting) && (file.endsWith(".mts") || packageTypeOf(file) === "module");
}
