import { fail } from "./errors.ts";
import { childPath } from "./paths.ts";
import type { Bytes, Stats } from "./types.ts";

/** What a filesystem is built from. A node does not know its path, so it can be mounted anywhere. */
export type TreeNode = FileNode | DirectoryNode;

/** A file. Each call returns a fresh array, which the caller may change. */
export interface FileNode {
  stat(path: string): Stats;
  bytes(): Bytes;
  gzip(): Bytes | undefined;
  brotli(): Bytes | undefined;
  children?: undefined;
}

export interface DirectoryNode {
  stat(path: string): Stats;
  children: {
    get(name: string): TreeNode | undefined;
    entries(): Iterable<[string, TreeNode]>;
  };
}

/** What `Stats` are made from. `mtime` is in milliseconds. */
export interface Attributes {
  size: number;
  mtime?: number;
  executable?: boolean;
  type?: string;
  sha256?: string;
  gzipSize?: number;
}

export function createStats(path: string, isFile: boolean, attributes: Attributes): Stats {
  return {
    name: path.slice(path.lastIndexOf("/") + 1) || "/",
    path,
    size: attributes.size,
    mode: isFile && !attributes.executable ? 0o444 : 0o555,
    mtime: new Date(attributes.mtime ?? 0),
    isFile: () => isFile,
    isDirectory: () => !isFile,
    contentType: attributes.type,
    sha256: attributes.sha256,
    gzipSize: attributes.gzipSize,
  };
}

export interface Tree {
  root: DirectoryNode;
  /** Puts a file, or with none an empty directory, at a canonical path. */
  add(path: string, file: FileNode | undefined, mtime?: number): void;
}

export function createTree(): Tree {
  const directories = new Map<string, DirectoryNode & { children: Map<string, TreeNode> }>();
  // A directory is as new as the newest entry below it.
  const times = new Map<string, number>();
  const parentOf = (path: string) => path.slice(0, path.lastIndexOf("/"));

  function attach(path: string, node: TreeNode): void {
    const parent = parentOf(path);
    directoryAt(parent).children.set(path.slice(parent.length + 1), node);
  }

  function directoryAt(path: string) {
    let dir = directories.get(path);
    if (dir) return dir;
    const stat = (at: string) => createStats(at, false, { size: 0, mtime: times.get(path) ?? 0 });
    dir = { stat, children: new Map() };
    directories.set(path, dir);
    if (path) attach(path, dir);
    return dir;
  }

  function add(path: string, file: FileNode | undefined, mtime = 0): void {
    if (file) attach(path, file);
    else directoryAt(path);
    for (let at = path; mtime > (times.get(at) ?? 0); at = parentOf(at)) times.set(at, mtime);
  }

  return { root: directoryAt(""), add };
}

/** Adds entries to a tree by their canonical paths. An entry with no `sha256` is a directory. */
export function buildTree<T extends Attributes>(
  entries: Record<string, T>,
  fileNode: (path: string, entry: T) => FileNode,
  tree: Tree = createTree(),
): DirectoryNode {
  for (const path in entries) {
    const entry = entries[path] as T;
    tree.add(path, entry.sha256 ? fileNode(path, entry) : undefined, entry.mtime);
  }
  return tree.root;
}

export function asFile(node: TreeNode, path: string): FileNode {
  return node.children ? fail("EISDIR", "read", path) : (node as FileNode);
}

/** A directory's children, sorted by code unit. */
export function listChildren(node: TreeNode, path: string): [string, TreeNode][] {
  if (!node.children) fail("ENOTDIR", "scandir", path);
  return Array.from(node.children.entries()).sort((a, b) => (a[0] < b[0] ? -1 : 1));
}

export function listStats(node: TreeNode, path: string): Stats[] {
  return listChildren(node, path).map(([name, child]) => child.stat(childPath(path, name)));
}

export function* walkTree(node: TreeNode, path: string): Iterable<Stats> {
  yield node.stat(path);
  if (!node.children) return;
  for (const [name, child] of listChildren(node, path)) {
    yield* walkTree(child, childPath(path, name));
  }
}
