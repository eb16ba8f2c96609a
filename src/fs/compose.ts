import { createFileSystem } from "../../templates/filesystem.ts";
import { splitPath } from "../../templates/paths.ts";
import type { FileSystem, Stats } from "../../templates/types.ts";
import { expectArguments, isFileSystem } from "../base/validate.ts";
import { mergedFileSystem, mountNode, nodeAt } from "./nodes.ts";

/** The first layer with a path wins, and listings merge. A file hides a later directory. */
export function overlay(...layers: FileSystem[]): FileSystem {
  expectArguments(layers.every(isFileSystem), "overlay(filesystem, filesystem, ...)");
  return mergedFileSystem(() => layers.map((layer) => nodeAt(layer, "/")));
}

/** `fs`, moved under the directory `dir`. */
export function mount(dir: string, fs: FileSystem): FileSystem {
  expectArguments(typeof dir === "string" && isFileSystem(fs), "mount(dir, filesystem)");
  const names = splitPath(dir);
  return createFileSystem(() => mountNode(names, nodeAt(fs, "/")));
}

/** The entries that `predicate` accepts. Refusing a directory hides everything in it. */
export function filter(fs: FileSystem, predicate: (stats: Stats) => boolean): FileSystem {
  expectArguments(
    isFileSystem(fs) && typeof predicate === "function",
    "filter(filesystem, predicate)",
  );
  function keep(stats: Stats): boolean {
    const verdict = predicate(stats);
    expectArguments(
      !(Object(verdict) instanceof Promise),
      "filter(filesystem, synchronousPredicate)",
    );
    return verdict;
  }
  return createFileSystem(() => nodeAt(fs, "/", keep));
}
