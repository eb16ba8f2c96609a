import { createFileSystem } from "../../templates/filesystem.ts";
import { splitPath } from "../../templates/paths.ts";
import type { TreeNode } from "../../templates/tree.ts";
import type { FileSystem, Stats } from "../../templates/types.ts";
import { expectArguments, isFileSystem } from "../base/validate.ts";
import { mergeRoots, mountNode, nodeAt } from "./nodes.ts";

/** Suggests no path for a missing one, since the caller's filesystem or predicate would see the search. */
function createWrapper(root: () => TreeNode | undefined): FileSystem {
  return createFileSystem(root, 0);
}

/**
 * The layers as one. The first with a path wins, and listings merge. A file hides a later directory.
 *
 * @example
 * const site = overlay(fromDirectory("theme"), assets);
 * site.readFile("style.css"); // the theme's, if it has one
 */
export function overlay(...layers: FileSystem[]): FileSystem {
  expectArguments(layers.every(isFileSystem), "overlay(filesystem, filesystem, ...)");
  return createWrapper(() => mergeRoots(layers.map((layer) => nodeAt(layer, "/"))));
}

/**
 * `fs`, moved under the directory `dir`.
 *
 * @example
 * mount("static", assets).readFile("/static/style.css");
 */
export function mount(dir: string, fs: FileSystem): FileSystem {
  expectArguments(typeof dir === "string" && isFileSystem(fs), "mount(dir, filesystem)");
  const names = splitPath(dir);
  return createWrapper(() => mountNode(names, nodeAt(fs, "/")));
}

/**
 * The entries that `predicate` accepts. Refusing a directory hides everything in it.
 *
 * @example
 * const withoutMaps = filter(assets, (entry) => !entry.name.endsWith(".map"));
 */
export function filter(fs: FileSystem, predicate: (stats: Stats) => boolean): FileSystem {
  expectArguments(
    isFileSystem(fs) && typeof predicate === "function",
    "filter(filesystem, predicate)",
  );
  function keep(stats: Stats): boolean {
    const result: unknown = predicate(stats);
    // A promise is truthy, so an async predicate would keep every entry.
    expectArguments(!(result instanceof Promise), "filter(filesystem, synchronousPredicate)");
    return Boolean(result);
  }
  return createWrapper(() => nodeAt(fs, "/", keep));
}
