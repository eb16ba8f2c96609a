import path from "node:path";
import { expectFileSystem } from "../../templates/node/builtins.ts";
import { failLikeNode } from "../../templates/node/errors.ts";
import { readWithBuffer } from "../../templates/node/file-handle.ts";
import { type AnyFunction, withPromise } from "../../templates/node/forms.ts";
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
  create(provider: object): Vfs;
}

/** `node:vfs` calls each function under two names. */
function inBothForms(functions: Record<string, AnyFunction>): Record<string, AnyFunction> {
  const forms = Object.entries(functions).flatMap(([name, action]) => [
    [`${name}Sync`, action],
    [name, withPromise(action)],
  ]);
  return Object.fromEntries(forms);
}

function refusals(names: string): Record<string, AnyFunction> {
  const refuse = (name: string) => (target: unknown) =>
    failLikeNode("EROFS", name, typeof target === "string" ? target : "");
  return Object.fromEntries(names.split(" ").map((name) => [name, refuse(name)]));
}

function openHandle(operations: NodeOperations, file: unknown, flags: unknown): object {
  const fd = operations.open(file, flags);
  return {
    ...inBothForms({
      ...refusals("appendFile chmod chown truncate utimes write writeFile writev"),
      read: (...request) => operations.read(fd, ...request),
      readFile: (options) => operations.readFile(fd, options),
      stat: (options) => operations.fstat(fd, options),
      close: () => operations.close(fd),
      sync() {},
      datasync() {},
    }),
    read: withPromise((...request) => readWithBuffer(operations, fd, request)),
    readv: withPromise((buffers, at) => ({
      bytesRead: operations.readv(fd, buffers, at),
      buffers,
    })),
  };
}

/** `node:vfs` wants the name of a nested entry to be its path below the directory. */
function list(operations: NodeOperations, dir: unknown, options: unknown): unknown[] {
  return operations.readdir(dir, options).map((entry) => {
    const { parentPath, name } = Object(entry);
    if (parentPath === undefined || parentPath === dir) return entry;
    const below = path.relative(`${dir}`, path.join(parentPath, `${name}`));
    return Object.assign(Object(entry), { name: below.replaceAll(path.sep, "/") });
  });
}

/** A read-only `node:vfs` filesystem: its `mount()` is a path with nothing on disk. */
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
  const functions = inBothForms({
    ...refusals("chmod chown lutimes utimes"),
    open: (file, flags) => openHandle(operations, file, flags),
    stat: (file, options) => operations.stat(file, { bigint: Object(options).bigint }),
    readdir: (dir, options) => list(operations, dir, options),
    readlink: operations.readlink,
    access: operations.access,
  });
  return vfs.create(Object.assign(provider, functions));
}
