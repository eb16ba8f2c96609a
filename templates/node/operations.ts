import type { FileHandle, FileSystem, Stats } from "../types.ts";
import {
  expectDescriptor,
  expectInteger,
  inEncoding,
  refuseWritingFlags,
  toByteView,
  toNodeOptions,
  toPathText,
  toReadRequest,
} from "./arguments.ts";
import { builtin } from "./builtins.ts";
import { failLikeNode, rejectArgument } from "./errors.ts";
import { lookUpLikeNode, nodeIgnoresEnotdir, splitDrive } from "./lookup.ts";
import { asNodeObject, toNodeStats } from "./stats.ts";

/** The synchronous reading functions of `node:fs`, from which its callback and promise versions are made. */
export interface NodeOperations {
  access(path: unknown, mode?: unknown): void;
  stat(path: unknown, options?: unknown): object | undefined;
  lstat(path: unknown, options?: unknown): object | undefined;
  realpath(path: unknown, options?: unknown): unknown;
  readlink(path: unknown): never;
  readdir(path: unknown, options?: unknown, syscall?: unknown): unknown[];
  readFile(pathOrFd: unknown, options?: unknown): unknown;
  open(path: unknown, flags?: unknown): number;
  fstat(fd: unknown, options?: unknown): object;
  read(fd: unknown, ...request: unknown[]): number;
  readv(fd: unknown, buffers: unknown, position?: unknown): number;
  fsync(fd: unknown): void;
  fdatasync(fd: unknown): void;
  close(fd: unknown): void;
}

/** Our descriptors start far above the system's, so that a real one is never mistaken for ours. */
let lastDescriptor = 0x20000000;

export function createNodeOperations(fs: FileSystem): NodeOperations {
  const handles = new Map<unknown, FileHandle>();
  const inodes = new Map<string, number>();
  const find = (path: unknown, syscall: string) => lookUpLikeNode(fs, toPathText(path), syscall);

  function handleOf(fd: unknown, syscall: string): FileHandle {
    return handles.get(expectDescriptor(fd)) ?? failLikeNode("EBADF", syscall, fd);
  }

  function describe(stats: Stats, options: unknown): object {
    const ino = inodes.get(stats.path) ?? inodes.size + 1;
    inodes.set(stats.path, ino);
    return toNodeStats(stats, ino, Object(options).bigint);
  }

  const statAs = (syscall: "stat" | "lstat") => (path: unknown, options: unknown) => {
    try {
      return describe(find(path, syscall), options);
    } catch (error) {
      if (Object(options).throwIfNoEntry !== false) throw error;
      const { code } = Object(error);
      if (code === "ENOENT" || (code === "ENOTDIR" && nodeIgnoresEnotdir(syscall)))
        return undefined;
      throw error;
    }
  };

  function readdir(path: unknown, options: unknown, syscall: unknown = "scandir"): unknown[] {
    const { encoding, withFileTypes, recursive } = toNodeOptions(options);
    const given = toPathText(path);
    const top = find(given, `${syscall}`);
    if (top.isFile()) failLikeNode("ENOTDIR", `${syscall}`, given);
    const { join } = splitDrive(fs, given)[0] ? builtin("path").win32 : builtin("path");
    const found: unknown[] = [];
    const queue = [{ dir: top.path, relative: "" }];
    for (const { dir, relative } of queue) {
      const parentPath = relative ? join(given, relative) : given;
      for (const stats of fs.readdir(dir, { withFileTypes: true })) {
        const below = relative ? join(relative, stats.name) : stats.name;
        const name = inEncoding(withFileTypes ? stats.name : below, encoding ?? "utf8");
        const dirent = { name, parentPath, path: parentPath };
        found.push(withFileTypes ? asNodeObject("Dirent", stats, dirent) : name);
        if (recursive && stats.isDirectory()) queue.push({ dir: stats.path, relative: below });
      }
    }
    return found;
  }

  function read(fd: unknown, ...request: unknown[]): number {
    const { into, position } = toReadRequest(request);
    if (into.length === 0) return 0;
    const handle = handleOf(fd, "read");
    return position === undefined ? handle.read(into) : handle.readAt(into, position);
  }

  function readRest(handle: FileHandle): Uint8Array {
    const whole = handle.bytes();
    const start = handle.seek(0, "current");
    handle.seek(Math.max(start, whole.length));
    return whole.subarray(start);
  }

  return {
    stat: statAs("stat"),
    lstat: statAs("lstat"),
    readdir,
    read,
    access(path, mode) {
      const wanted = expectInteger(mode ?? 0, "mode", 0, 7);
      const stats = find(path, "access");
      const { W_OK, X_OK } = builtin("fs").constants;
      if (wanted & W_OK) failLikeNode("EROFS", "access", path);
      if (wanted & X_OK && !(stats.mode & 0o100)) failLikeNode("EACCES", "access", path);
    },
    realpath(path, options) {
      const real = find(path, "realpath").path;
      const [drive] = splitDrive(fs, toPathText(path));
      const asGiven = drive ? drive + real.replace(/\//g, "\\") : real;
      return inEncoding(asGiven, toNodeOptions(options).encoding ?? "utf8");
    },
    readlink(path) {
      find(path, "readlink");
      return failLikeNode("EINVAL", "readlink", path);
    },
    readFile(source, options) {
      const { encoding, flag } = toNodeOptions(options);
      const fd = source instanceof builtin("events") ? Object(source).fd : source;
      refuseWritingFlags(flag, source);
      const bytes =
        typeof fd === "number"
          ? readRest(handleOf(fd, "read"))
          : fs.readFile(find(fd, "open").path);
      return inEncoding(bytes, encoding || "buffer");
    },
    open(path, flags) {
      refuseWritingFlags(flags, toPathText(path));
      const stats = find(path, "open");
      if (stats.isFile() && Number(flags) & builtin("fs").constants.O_DIRECTORY) {
        failLikeNode("ENOTDIR", "open", path);
      }
      handles.set(++lastDescriptor, fs.open(stats.path));
      return lastDescriptor;
    },
    fstat: (fd, options) => describe(handleOf(fd, "fstat").stat(), options),
    readv(fd, buffers, position) {
      if (!Array.isArray(buffers)) rejectArgument("INVALID_ARG_TYPE", "The buffers must be a list");
      let total = 0;
      for (const buffer of buffers.map(toByteView)) {
        total += read(fd, buffer, {
          position: typeof position === "number" && position >= 0 ? position + total : -1,
        });
      }
      return total;
    },
    fsync: (fd) => void handleOf(fd, "fsync"),
    fdatasync: (fd) => void handleOf(fd, "fdatasync"),
    close(fd) {
      handleOf(fd, "close").close();
      handles.delete(fd);
    },
  };
}
