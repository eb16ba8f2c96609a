// Finds out whether a project treats a `.js` or `.ts` file as an ES module or as CommonJS.
import { readFileSync } from "node:fs";
import path from "node:path";
import { tryOrUndefined } from "../../templates/host.ts";
import { nearestFolderWith, realLocation } from "../base/disk-paths.ts";
import type { Output } from "./output.ts";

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

/** Whether tsc, under the nearest tsconfig.json, compiles the `.ts` file `file` to CommonJS. */
async function compilesToCommonJs(file: string): Promise<boolean> {
  if (packageTypeOf(file) === "module") return false;
  const { getTsconfig } = await import("get-tsconfig");
  const options = tryOrUndefined(() => getTsconfig(path.dirname(file)))?.config.compilerOptions;
  return /^(commonjs|node)/i.test(options?.module ?? "");
}

/** Whether a module may hold `import.meta`, which CommonJS cannot. */
export async function allowsImportMeta({
  path: file,
  extension,
  commonjs,
}: Output): Promise<boolean> {
  return !commonjs && !(extension === ".ts" && (await compilesToCommonJs(realLocation(file))));
}
