import { existsSync, readdirSync, readlinkSync, realpathSync } from "node:fs";
import path from "node:path";
import { tryOrUndefined } from "../../templates/host.ts";
import { systemCode } from "./errors.ts";

/** Makes a path absolute. It keeps `..`, which `path.resolve` would get wrong after a link. */
export function absolutePath(file: string, from: string = process.cwd()): string {
  if (path.sep === "\\") return path.resolve(from, file);
  return path.isAbsolute(file) ? file : `${from}/${file}`;
}

/** Joins a name to a directory. Unlike `path.join`, it keeps any `..` in `dir`. */
export function appendName(dir: string, name: string, sep: string = path.sep): string {
  return dir.endsWith(sep) || dir.endsWith("/") ? dir + name : dir + sep + name;
}

/** Resolves links, also in a path that does not exist yet. */
export function realLocation(file: string): string {
  const absolute = absolutePath(file);
  try {
    return realpathSync.native(absolute);
  } catch (error) {
    if (path.dirname(absolute) === absolute) return absolute;
    const parent = realLocation(path.dirname(absolute));
    // What is there now may be a link that leads nowhere, or a file that another run has just made.
    const target = systemCode(error) === "ENOENT" && tryOrUndefined(() => readlinkSync(absolute));
    if (target) return realLocation(absolutePath(target, parent));
    return path.join(parent, path.basename(absolute));
  }
}

/**
 * Returns `name` in the letter case that it has in `dir`. On a disk that ignores case, `readme.md`
 * may give `README.md`.
 */
export function listedName(dir: string, name: string): string {
  if (!existsSync(appendName(dir, name))) return name;
  const names = tryOrUndefined(() => readdirSync(dir)) ?? [];
  if (names.includes(name)) return name;
  const fold = (it: string) => it.normalize("NFC").toUpperCase();
  return names.find((it) => fold(it) === fold(name)) ?? name;
}

export function isInside(dir: string | undefined, file: string | undefined): boolean {
  if (dir === undefined || file === undefined) return false;
  return file === dir || file.startsWith(dir.endsWith(path.sep) ? dir : dir + path.sep);
}

/** The nearest folder that holds `name`, from the absolute path `dir` upwards. */
export function nearestFolderWith(name: string, dir: string): string | undefined {
  if (existsSync(path.join(dir, name))) return dir;
  return dir === path.dirname(dir) ? undefined : nearestFolderWith(name, path.dirname(dir));
}
