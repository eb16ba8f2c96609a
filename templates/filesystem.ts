import { fail } from "./errors.ts";
import { globTree } from "./glob.ts";
import { openHandle } from "./handle.ts";
import { splitPath } from "./paths.ts";
import { asFile, listChildren, listStats, type TreeNode, walkTree } from "./tree.ts";
import type { Bytes, FileSystem, Stats } from "./types.ts";

/** The filesystem over a tree. `root` is asked on every call, so the tree may be lazy or live. */
export function createFileSystem(root: () => TreeNode | undefined): FileSystem {
  function lookUp(names: string[]): TreeNode | "ENOENT" | "ENOTDIR" {
    let node = root();
    for (const name of names) {
      if (node && !node.children) return "ENOTDIR";
      node = node?.children.get(name);
    }
    return node ?? "ENOENT";
  }

  function find(path: string, syscall: string): [node: TreeNode, canonicalPath: string] {
    if (typeof path !== "string") fail("EINVAL", syscall, String(path), "path is not a string");
    const names = splitPath(path);
    const node = lookUp(names);
    return typeof node === "string" ? fail(node, syscall, path) : [node, `/${names.join("/")}`];
  }

  const findFile = (path: string) => asFile(find(path, "open")[0], path);

  function readdir(path: string): string[];
  function readdir(path: string, options: { withFileTypes: true }): Stats[];
  function readdir(path: string, options?: { withFileTypes: true }): string[] | Stats[] {
    const found = find(path, "scandir");
    if (Object(options).recursive) fail("EINVAL", "scandir", path, "not recursive, use walk");
    if (options?.withFileTypes) return listStats(...found);
    return listChildren(...found).map(([name]) => name);
  }

  function readFile(path: string): Bytes;
  function readFile(path: string, encoding: "utf8" | "utf-8"): string;
  function readFile(path: string, encoding?: string): Bytes | string {
    if (!encoding) return findFile(path).bytes();
    if (!/^utf-?8$/i.test(encoding)) {
      fail("EINVAL", "read", path, 'encoding must be the string "utf8"');
    }
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(findFile(path).bytes());
  }

  return {
    open: (path) => openHandle(...find(path, "open")),
    stat(path) {
      const [node, canonicalPath] = find(path, "stat");
      return node.stat(canonicalPath);
    },
    exists: (path) => typeof path === "string" && typeof lookUp(splitPath(path)) !== "string",
    readdir,
    readFile,
    gzipBytes: (path) => findFile(path).gzip(),
    brotliBytes: (path) => findFile(path).brotli(),
    walk: (path = "/") => walkTree(...find(path, "scandir")),
    glob: (pattern) => globTree(find("/", "scandir")[0], pattern),
    sub(dir) {
      if (!find(dir, "opendir")[0].children) fail("ENOTDIR", "opendir", dir);
      return createFileSystem(() => {
        const node = lookUp(splitPath(dir));
        return typeof node !== "string" && node.children ? node : undefined;
      });
    },
  };
}
