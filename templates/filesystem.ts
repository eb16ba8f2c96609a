import { fail } from "./errors.ts";
import { globTree } from "./glob.ts";
import { openHandle } from "./handle.ts";
import { tryOrUndefined } from "./host.ts";
import { splitPath } from "./paths.ts";
import { decodeText } from "./text.ts";
import { asFile, listChildren, listStats, type TreeNode, walkTree } from "./tree.ts";
import type { Bytes, FileSystem, Stats, Utf8 } from "./types.ts";

function asOptions(argument: unknown): { encoding?: unknown } {
  return typeof argument === "string" ? { encoding: argument } : Object(argument);
}

/** Throws on a callback or an unsupported option. `allowed` matches the others, as in "flag r". */
function refuseIgnored(path: string, syscall: string, extra: unknown[], allowed?: RegExp): void {
  const isIgnored = ([name, value]: [string, unknown]) =>
    name === "throwIfNoEntry" ? value === false : value && !allowed?.test(`${name} ${value}`);
  const refuse = (what: string, instead = "") =>
    fail("EINVAL", syscall, path, `${what} is not supported here, so use ${instead}toNodeFs`);
  if (extra.some((it) => typeof it === "function")) refuse("a callback");
  for (const [name, value] of Object.entries(asOptions(extra[0])).filter(isIgnored)) {
    if (name !== "encoding") refuse(`${name}: ${value}`, name === "recursive" ? "walk or " : "");
    refuse(`"${value}"`, allowed?.test("utf8") ? 'the encoding "utf8" or "utf-8", or ' : "");
  }
}

/**
 * The filesystem over a tree. `root` is asked on every call, so the tree may be lazy or live. To suggest
 * a path for a missing one, it looks that up again without its first names, up to `hintDepth` of them.
 */
export function createFileSystem(root: () => TreeNode | undefined, hintDepth = 3): FileSystem {
  function lookUp(names: string[]): TreeNode | "ENOENT" | "ENOTDIR" {
    let node = root();
    for (const name of names) {
      if (node && !node.children) return "ENOTDIR";
      node = node?.children.get(name);
    }
    return node ?? "ENOENT";
  }

  /** `extra` are the arguments after the path, and `allowed` the options that make sense in them. */
  function findNode(
    path: string,
    syscall: string,
    extra: unknown[] = [],
    allowed?: RegExp,
  ): [node: TreeNode, names: string[]] {
    if (typeof path !== "string") fail("EINVAL", syscall, String(path), "path is not a string");
    if (extra.length > 0) refuseIgnored(path, syscall, extra, allowed);
    const names = splitPath(path);
    const node = lookUp(names);
    if (typeof node !== "string") return [node, names];
    if (node === "ENOENT" && path.includes("\\"))
      fail(node, syscall, path, "no such file or directory (paths here take a forward slash)");
    // go:embed starts a path with the input's folder, which may be a few names deep.
    for (let i = 1; node === "ENOENT" && i <= hintDepth && i < names.length; i++) {
      if (tryOrUndefined(() => typeof lookUp(names.slice(i)) !== "string"))
        fail(node, syscall, path, undefined, `. Did you mean '/${names.slice(i).join("/")}'?`);
    }
    return fail(node, syscall, path);
  }

  function find(...args: Parameters<typeof findNode>): [node: TreeNode, canonicalPath: string] {
    const [node, names] = findNode(...args);
    return [node, `/${names.join("/")}`];
  }

  const findFile = (path: string) => asFile(findNode(path, "open")[0], path);

  function readdir(path: string): string[];
  function readdir(path: string, options: { withFileTypes: true }): Stats[];
  function readdir(path: string, ...extra: unknown[]): string[] | Stats[] {
    const found = find(path, "scandir", extra, /^withFileTypes|utf-?8$/i);
    if (Object(extra[0]).withFileTypes) return listStats(...found);
    return listChildren(...found).map((child) => child[0]);
  }

  function readFile(path: string): Bytes;
  function readFile(path: string, encoding: Utf8 | { encoding: Utf8 }): string;
  function readFile(path: string, ...extra: unknown[]): Bytes | string {
    const bytes = asFile(findNode(path, "open", extra, /^flag r$|utf-?8$/i)[0], path).bytes();
    return asOptions(extra[0]).encoding ? decodeText(bytes) : bytes;
  }

  return {
    open: (path, ...extra) => openHandle(...find(path, "open", extra, / r$/)),
    stat(path, ...extra) {
      const [node, canonicalPath] = find(path, "stat", extra);
      return node.stat(canonicalPath);
    },
    exists(path, ...extra) {
      refuseIgnored(path, "access", extra);
      return typeof path === "string" && typeof lookUp(splitPath(path)) !== "string";
    },
    readdir,
    readFile,
    gzipBytes: (path) => findFile(path).gzip(),
    brotliBytes: (path) => findFile(path).brotli(),
    walk: (path = "/", ...extra) => walkTree(...find(path, "scandir", extra)),
    glob: (pattern, ...extra) => globTree(findNode("/", "scandir", extra)[0], pattern),
    sub(dir) {
      if (!findNode(dir, "opendir")[0].children) fail("ENOTDIR", "opendir", dir);
      return createFileSystem(() => {
        const node = lookUp(splitPath(dir));
        return typeof node !== "string" && node.children ? node : undefined;
      }, hintDepth);
    },
  };
}
