import path from "node:path";
import { type AnyFunction, withPromise } from "../../templates/node/async.ts";
import { expectFileSystem } from "../../templates/node/builtins.ts";
import { failLikeNode } from "../../templates/node/errors.ts";
import { handleMethods } from "../../templates/node/file-handle.ts";
import { createNodeOperations, type NodeOperations } from "../../templates/node/operations.ts";
import type { FileSystem } from "../../templates/types.ts";
import { EmbedAssetsError } from "../base/errors.ts";

/** The part of `node:vfs`'s `VirtualFileSystem` that mounts it. */
export interface Vfs {
  /** Returns the path under which `node:fs`, `require` and `import` find the files. */
  mount(): string;
  unmount(): void;
}

interface VfsModule {
  VirtualProvider: new () => object;
  create(provider: object): Vfs & { mountPoint: string | null };
}

/** Gives each function as `name`, which returns a promise, and as `nameSync`. */
function withSyncAndAsync(functions: Record<string, AnyFunction>): Record<string, AnyFunction> {
  const versions = Object.entries(functions).flatMap(([name, action]) => [
    [`${name}Sync`, action],
    [name, withPromise(action)],
  ]);
  return Object.fromEntries(versions);
}

function refusals(names: string): Record<string, AnyFunction> {
  const refuse = (name: string) => (target: unknown) =>
    failLikeNode("EROFS", name, typeof target === "string" ? target : "");
  return Object.fromEntries(names.split(" ").map((name) => [name, refuse(name)]));
}

function openHandle(operations: NodeOperations, file: unknown, flags: unknown): object {
  const fd = operations.open(file, flags);
  const methods = { ...handleMethods(operations, file), close: operations.close };
  const versions = Object.entries(withSyncAndAsync(methods)).map(([name, method]) => [
    name,
    (...args: unknown[]) => method(fd, ...args),
  ]);
  return {
    ...Object.fromEntries(versions),
    readSync: (...request: unknown[]) => operations.read(fd, ...request),
  };
}

/** `node:vfs` works out each `parentPath` of a synchronous listing, from a `name` like `a/b.txt`. */
function withNestedNames(entries: unknown[], dir: unknown): unknown[] {
  return entries.map((entry) => {
    const { parentPath, name } = Object(entry);
    if (parentPath === undefined || parentPath === dir) return entry;
    const below = path.relative(`${dir}`, path.join(parentPath, `${name}`));
    return Object.assign(Object(entry), { name: below.replaceAll(path.sep, "/") });
  });
}

/** `node:vfs` hands an asynchronous listing on as it is, so each `parentPath` has to be whole. */
function withMountedParents(entries: unknown[], mountPoint: string | null): unknown[] {
  return entries.map((entry) => {
    const { parentPath } = Object(entry);
    if (parentPath === undefined || !mountPoint) return entry;
    const mounted = path.resolve(mountPoint, `.${parentPath}`);
    return Object.assign(Object(entry), { parentPath: mounted, path: mounted });
  });
}

/**
 * A read-only `node:vfs` filesystem: its `mount()` is a path with nothing on disk.
 *
 * @example
 * const dir = toVfs(assets).mount();
 * readFileSync(join(dir, "page.ejs"), "utf8");
 */
export function toVfs(fs: FileSystem): Vfs {
  expectFileSystem(fs, "toVfs");
  const vfs = process.getBuiltinModule?.("node:vfs") as VfsModule | undefined;
  if (!vfs?.VirtualProvider) {
    const message =
      "toVfs needs node:vfs, which Node 26 has under --experimental-vfs. Use toDirectory instead.";
    throw new EmbedAssetsError("OPTION", message);
  }
  const operations = createNodeOperations(fs);
  const provider = Object.defineProperty(new vfs.VirtualProvider(), "readonly", { value: true });
  const functions = withSyncAndAsync({
    ...refusals("chmod chown lutimes utimes"),
    open: (file, flags) => openHandle(operations, file, flags),
    stat: (file, options) => operations.stat(file, { bigint: Object(options).bigint }),
    readlink: operations.readlink,
    access: operations.access,
  });
  const listings: Record<string, AnyFunction> = {
    readdirSync: (dir, options) => withNestedNames(operations.readdir(dir, options), dir),
    readdir: async (dir, options) =>
      withMountedParents(operations.readdir(dir, options), created.mountPoint),
  };
  const created = vfs.create(Object.assign(provider, functions, listings));
  return created;
}
