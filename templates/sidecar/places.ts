import { tryOrUndefined } from "../host.ts";
import type { Bytes } from "../types.ts";

/** Somewhere that a sidecar may be. */
export interface SidecarPlace {
  /** Names the place in a message, as in "at /app/a.bin". */
  where: string;
  /** What to do if the right sidecar is not there. */
  remedy: string;
  /** Gives up to `length` bytes that the caller owns, or `undefined` if nothing is there. */
  read(start: number, length: number): Bytes | undefined;
}

/** One of Node's modules, on a host that has it. */
export function hostModule(name: string): ReturnType<ObjectConstructor> {
  return tryOrUndefined(() => Object(globalThis).process.getBuiltinModule(name));
}

function copyRange(all: Uint8Array, start: number, length: number): Bytes {
  return new Uint8Array(all.subarray(start, start + length));
}

export function placeInMemory(all: Uint8Array): SidecarPlace {
  return {
    where: "in the bytes given to openSidecar",
    remedy: "Give it the whole file that was generated with this module",
    read: (start, length) => copyRange(all, start, length),
  };
}

/** The file is open only during a read, so that it can be replaced or deleted on any system. */
export function placeOnDisk(path: string): SidecarPlace {
  const fs = hostModule("node:fs");
  function readOpenFile(fd: number, start: number, length: number): Bytes {
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; ) {
      const count = fs.readSync(fd, bytes, filled, length - filled, start + filled);
      if (count === 0) return bytes.slice(0, filled);
      filled += count;
    }
    return bytes;
  }
  return {
    where: `at ${path}`,
    remedy:
      "Copy the file that was generated with this module there, or pass its path or bytes to openSidecar",
    read(start, length) {
      let fd: number | undefined;
      try {
        fd = fs.openSync(path, "r") as number;
        return readOpenFile(fd, start, length);
      } catch (error) {
        if (Object(error).code === "ENOENT") return undefined;
        throw error;
      } finally {
        if (fd !== undefined) fs.closeSync(fd);
      }
    },
  };
}

/** `getRawAsset` copies nothing, and writing to its memory would end the process. */
export function placeInNodeExecutable(name: string): SidecarPlace {
  const sea = hostModule("node:sea");
  const asset =
    tryOrUndefined(() => sea.getRawAsset(name)) ?? tryOrUndefined(() => sea.getAsset(name));
  return {
    where: "in this executable's assets",
    remedy: `Build it again with "assets": { "${name}": "path/to/${name}" } in its config`,
    read: (start, length) => asset && copyRange(new Uint8Array(asset), start, length),
  };
}

/** `root` is the folder in which Bun shows the files of an executable. */
export function placeInBunExecutable(root: string, name: string): SidecarPlace {
  const { Bun } = Object(globalThis);
  const blob = tryOrUndefined(() =>
    Bun.embeddedFiles.find((it: { name: string }) => it.name === name),
  );
  let whole: Uint8Array | undefined;
  return {
    where: "in this executable's embedded files",
    remedy: `Build it again with --asset path/to/${name}`,
    read(start, length) {
      // Bun has an embedded file's bytes ready at once, but does not promise that.
      const part = tryOrUndefined(() => Bun.peek(blob.slice(start, start + length).bytes()));
      if (ArrayBuffer.isView(part)) return part as Bytes;
      whole ??= tryOrUndefined(() => hostModule("node:fs").readFileSync(root + name));
      return whole && copyRange(whole, start, length);
    },
  };
}
