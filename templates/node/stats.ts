import type { Stats } from "../types.ts";
import { builtin } from "./builtins.ts";

/** Makes `fields` a `Stats` or `Dirent` of Node's. The methods are ours: Node's use private fields. */
export function asNodeObject(kind: "Stats" | "Dirent", stats: Stats, fields: object): object {
  const never = () => false;
  const methods = {
    isFile: () => stats.isFile(),
    isDirectory: () => stats.isDirectory(),
    isSymbolicLink: never,
    isBlockDevice: never,
    isCharacterDevice: never,
    isFIFO: never,
    isSocket: never,
  };
  return Object.setPrototypeOf(
    fields,
    Object.setPrototypeOf(methods, builtin("fs")[kind].prototype),
  );
}

export function toNodeStats(stats: Stats, ino: number, bigint: boolean | undefined): object {
  const { size } = stats;
  const time = stats.mtime.getTime();
  const mode = stats.mode | (stats.isFile() ? 0o100000 : 0o40000);
  const numbers = { dev: 0, ino, mode, nlink: 1, uid: 0, gid: 0, rdev: 0, size, blksize: 4096 };
  const convert = bigint ? BigInt : Number;
  const fields: Record<string, unknown> = {};
  for (const [name, value] of Object.entries({ ...numbers, blocks: Math.ceil(size / 512) })) {
    fields[name] = convert(value);
  }
  for (const name of ["atime", "mtime", "ctime", "birthtime"]) {
    fields[name] = new Date(time);
    fields[`${name}Ms`] = convert(time);
    if (bigint) fields[`${name}Ns`] = BigInt(time) * BigInt(1e6);
  }
  return asNodeObject("Stats", stats, fields);
}
