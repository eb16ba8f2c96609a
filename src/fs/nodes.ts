// The tree nodes from which the filesystems of this folder are built.
import { gzipSync } from "node:zlib";
import { childPath } from "../../templates/paths.ts";
import {
  type Attributes,
  createStats,
  type DirectoryNode,
  type FileNode,
  type TreeNode,
} from "../../templates/tree.ts";
import type { Bytes, FileSystem, Stats } from "../../templates/types.ts";
import { unsharedBytes } from "../../templates/unshared-bytes.ts";
import { type Description, mediaType } from "../base/content.ts";
import { unlessMissing } from "../base/errors.ts";
import { sha256 } from "../base/hash.ts";

type ContentStats = Pick<Stats, "contentType" | "sha256" | "gzipSize">;

/** Stats that only touch a file's content when a field that needs it is read. */
function lazyStats(base: Stats, content: ContentStats): Stats {
  return {
    ...base,
    get contentType() {
      return content.contentType;
    },
    get sha256() {
      return content.sha256;
    },
    get gzipSize() {
      return content.gzipSize;
    },
  };
}

const MAX_CACHE_ENTRIES = 10_000;
/** Gzip sizes by content hash, so that a server does not compress a file again for each `stat`. */
const gzipSizes = new Map<string, number | undefined>();
/** Descriptions by name and version, so that an unchanged file is not read for each `stat`. */
const descriptions = new Map<string, Description>();

function remember<T>(cache: Map<string, T>, key: string, value: T): T {
  if (cache.size >= MAX_CACHE_ENTRIES) cache.clear();
  cache.set(key, value);
  return value;
}

/**
 * A file whose type, hash and gzip stream are worked out when asked for. With a `version`, which has
 * to change whenever the contents do, the type and hash are cached between nodes. With no `size`,
 * `stat` reads the file for it.
 */
export function contentNode(
  name: string,
  attributes: Omit<Attributes, "size"> & { size?: number },
  read: () => Bytes,
  compress: boolean,
  version?: string,
): FileNode {
  const key = `${name} ${version}`;
  let described = descriptions.get(key);
  function describe(): Description {
    if (described) return described;
    const bytes = read();
    described = {
      size: bytes.length,
      type: mediaType(name, bytes),
      sha256: attributes.sha256 ?? sha256(bytes),
    };
    return version ? remember(descriptions, key, described) : described;
  }
  function gzipOf(bytes: Bytes): Bytes | undefined {
    const stream = unsharedBytes(gzipSync(bytes));
    return stream.length < bytes.length ? stream : undefined;
  }
  const content: ContentStats = {
    get contentType() {
      return describe().type;
    },
    get sha256() {
      return describe().sha256;
    },
    get gzipSize() {
      if (!compress) return undefined;
      if (gzipSizes.has(describe().sha256)) return gzipSizes.get(describe().sha256);
      const bytes = read();
      return remember(gzipSizes, sha256(bytes), gzipOf(bytes)?.length);
    },
  };
  return {
    stat: (path) =>
      lazyStats(
        createStats(path, true, { ...attributes, size: attributes.size ?? describe().size }),
        content,
      ),
    bytes: read,
    gzip: () => (compress ? gzipOf(read()) : undefined),
    brotli: () => undefined,
  };
}

export function directoryNode(children: DirectoryNode["children"], mtime = 0): DirectoryNode {
  return { stat: (path) => createStats(path, false, { size: 0, mtime }), children };
}

/** The node at `path` of any filesystem, through its public methods. `keep` filters its entries. */
export function nodeAt(
  fs: FileSystem,
  path: string,
  keep: (stats: Stats) => boolean = () => true,
): TreeNode | undefined {
  function nodeOf(stats: Stats, from: string): TreeNode {
    const stat = (at: string) => {
      const base = createStats(at, stats.isFile(), { size: stats.size, mtime: +stats.mtime });
      return lazyStats({ ...base, mode: stats.mode }, stats);
    };
    if (stats.isFile()) {
      const bytes = () => fs.readFile(from);
      return { stat, bytes, gzip: () => fs.gzipBytes(from), brotli: () => fs.brotliBytes(from) };
    }
    const entries = () =>
      fs
        .readdir(from, { withFileTypes: true })
        .filter((child) => keep(child))
        .map((child): [string, TreeNode] => [
          child.name,
          nodeOf(child, childPath(from, child.name)),
        ]);
    return { stat, children: { get: (name) => nodeAt(fs, childPath(from, name), keep), entries } };
  }

  const stats = unlessMissing(() => fs.stat(path));
  return stats && (path === "/" || keep(stats)) ? nodeOf(stats, path) : undefined;
}

/** The first node wins. If it is a directory, the other directories merge into it. */
function mergeNodes(nodes: Iterable<TreeNode | undefined>): TreeNode | undefined {
  const directories: DirectoryNode[] = [];
  for (const node of nodes) {
    if (node?.children) directories.push(node);
    else if (node && directories.length === 0) return node;
  }
  const [first] = directories;
  if (!first || directories.length === 1) return first;

  function* named(name: string): Iterable<TreeNode | undefined> {
    for (const { children } of directories) yield children.get(name);
  }
  function* entries(): Iterable<[string, TreeNode]> {
    const groups = new Map<string, TreeNode[]>();
    for (const [name, node] of directories.flatMap(({ children }) => [...children.entries()])) {
      groups.set(name, [...(groups.get(name) ?? []), node]);
    }
    for (const [name, group] of groups) yield [name, mergeNodes(group) as TreeNode];
  }
  return { stat: first.stat, children: { get: (name) => mergeNodes(named(name)), entries } };
}

/** Several roots as one. With none, it is an empty directory. */
export function mergeRoots(roots: (TreeNode | undefined)[]): TreeNode {
  return mergeNodes(roots) ?? directoryNode(new Map());
}

/** Puts a node under the directories `names`. */
export function mountNode(names: string[], node: TreeNode | undefined): TreeNode | undefined {
  if (!node || names.length === 0) return node;
  const mtime = node.stat("/").mtime.getTime();
  return names.reduceRight((child, name) => directoryNode(new Map([[name, child]]), mtime), node);
}
