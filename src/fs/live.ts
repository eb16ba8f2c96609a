import path from "node:path";
import { fileURLToPath } from "node:url";
import { fail } from "../../templates/errors.ts";
import type { TreeNode } from "../../templates/tree.ts";
import type { EmbeddedFileSystem, FileSystem } from "../../templates/types.ts";
import { absolutePath, realLocation } from "../base/disk-paths.ts";
import { unlessMissing } from "../base/errors.ts";
import { validate } from "../base/validate.ts";
import { type Locator, rootItem } from "../select/inputs.ts";
import type { Rules, Selection } from "../select/rules.ts";
import { selectionChecks, selectionRules } from "../select/rules.ts";
import { createSelector, type Place } from "../select/selector.ts";
import { contentNode, directoryNode, mergedFileSystem, mountNode } from "./nodes.ts";

type LiveInput = Locator & { at: string[] };

/** What a `--dev` module holds. Its paths are relative to the module. */
export interface DevSettings {
  inputs: LiveInput[];
  rules: Rules;
  compress: boolean;
}

/**
 * Returns a function that gives an input's tree as it is now. Names are looked up in listings and
 * never joined to a disk path, so no spelling reaches what the generator would not embed.
 */
function liveTree(input: LiveInput, rules: Rules, compress: boolean): () => TreeNode | undefined {
  const selector = createSelector(rules, input);

  function toNode(place: Place): TreeNode | undefined {
    const { item } = place;
    if (place.parent && selector.judge(place)) return undefined;
    if (item.kind === "file" && place.parent) {
      const stats = item.stat();
      const attributes = { size: stats.size, ...selector.recorded(item, stats) };
      const isCompressed = compress && !selector.isStored(place);
      return contentNode(item.name, attributes, () => item.read(), isCompressed);
    }
    const children = selector.children(place);
    // Anything on disk may be deleted between two steps.
    const visit = (child: Place) => unlessMissing(() => toNode(child));
    const isRoot = input.at.length + place.names.length === 0;
    if (!isRoot && !children.some(visit) && !selector.keepsEmpty(place, children)) return undefined;

    function* entries(only?: string): Iterable<[string, TreeNode]> {
      const seen = new Set<string>();
      for (const child of children) {
        const name = child.names.at(-1) ?? "";
        const node = (only ?? name) === name && !seen.has(name) && visit(child);
        if (!node) continue;
        seen.add(name);
        yield [name, node];
      }
    }
    const get = (name: string) => [...entries(name)][0]?.[1];
    return directoryNode({ get, entries }, selector.recorded(item, item.stat()).mtime);
  }

  return () =>
    mountNode(
      input.at,
      unlessMissing(() => toNode({ item: rootItem(input), names: [] })),
    );
}

function liveFileSystem({ inputs, rules, compress }: DevSettings): FileSystem {
  const trees = inputs.map((input) => liveTree(input, rules, compress));
  return mergedFileSystem(() => trees.map((tree) => tree()));
}

/** A directory on disk, read afresh on each call, showing only what `selection` would embed. */
export function fromDirectory(dir: string | URL, selection: Selection = {}): FileSystem {
  validate(selection, selectionChecks);
  const rules = selectionRules(selection);
  const locator = { dir: absolutePath(dir instanceof URL ? fileURLToPath(dir) : dir) };
  const { kind } = rootItem(locator);
  if (kind !== "directory") fail(kind === "broken" ? "ENOENT" : "ENOTDIR", "opendir", locator.dir);
  return liveFileSystem({ inputs: [{ ...locator, at: [] }], rules, compress: true });
}

/** What a `--dev` module calls. `module` is its URL or path. */
export function fromDevModule<Known extends string>(
  module: string,
  { inputs, rules, compress }: DevSettings,
): EmbeddedFileSystem<Known> {
  const home = path.dirname(module.startsWith("file:") ? fileURLToPath(module) : module);
  const fs = liveFileSystem({
    inputs: inputs.map((input) => ({ ...input, dir: path.resolve(home, input.dir) })),
    rules: { ...rules, own: rules.own.map((own) => realLocation(path.resolve(home, own))) },
    compress,
  });
  return { ...fs, get: fs.open };
}
