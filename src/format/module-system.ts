// Finds out whether a project treats a `.js` or `.ts` file as an ES module or as CommonJS.
import { readFileSync } from "node:fs";
import path from "node:path";
import type { TsConfigResult } from "get-tsconfig";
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

async function nearestTsconfig(file: string): Promise<TsConfigResult | undefined> {
  const { getTsconfig } = await import("get-tsconfig");
  return tryOrUndefined(() => getTsconfig(path.dirname(file))) ?? undefined;
}

const moduleSettingOf = (tsconfig?: TsConfigResult) =>
  tsconfig?.config.compilerOptions?.module ?? "";

/** The paths of the config files in the `references` of `tsconfig`. */
function referencesOf(tsconfig: TsConfigResult): string[] {
  return (tsconfig.config.references ?? [])
    .map((it) => path.resolve(path.dirname(tsconfig.path), it.path))
    .map((it) => (it.endsWith(".json") ? it : path.join(it, "tsconfig.json")));
}

/** A config that only refers to others has an empty `files` or `include`. */
function hasSources({ config: { files, include } }: TsConfigResult): boolean {
  return (!files && !include) || Boolean(files?.length || include?.length);
}

/** The configs that may compile `file`: the nearest tsconfig.json, or those that it refers to. */
async function tsconfigsFor(file: string): Promise<TsConfigResult[]> {
  const nearest = await nearestTsconfig(file);
  if (!nearest?.config.references) return nearest ? [nearest] : [];
  const { createFilesMatcher, parseTsconfig } = await import("get-tsconfig");
  const found = new Map([[path.resolve(nearest.path), nearest]]);
  for (const tsconfig of found.values()) {
    for (const location of tryOrUndefined(() => referencesOf(tsconfig)) ?? []) {
      const config = !found.has(location) && tryOrUndefined(() => parseTsconfig(location));
      if (config) found.set(location, { path: location, config });
    }
  }
  const all = [...found.values()].filter(hasSources);
  const including = all.filter((it) => tryOrUndefined(() => createFilesMatcher(it, true)(file)));
  if (including.length > 0) return including;
  // A file that no config lists is compiled by whichever imports it.
  return hasSources(nearest) ? [nearest] : all;
}

/** Whether tsc, under the nearest tsconfig.json, compiles the `.ts` file `file` to CommonJS. */
export async function compilesToCommonJs(file: string): Promise<boolean> {
  if (packageTypeOf(file) === "module") return false;
  return /^(commonjs|node)/i.test(moduleSettingOf(await nearestTsconfig(file)));
}

/** Whether every config that may compile the `.ts` or `.mts` file `file` accepts `import.meta` there. */
export async function compilesImportMeta(file: string): Promise<boolean> {
  const isEsmToNode = file.endsWith(".mts") || packageTypeOf(file) === "module";
  return (await tsconfigsFor(file))
    .map(moduleSettingOf)
    .every(
      (it) => /^(es20[2-9]\d|esnext|preserve)$/i.test(it) || (/^node/i.test(it) && isEsmToNode),
    );
}
