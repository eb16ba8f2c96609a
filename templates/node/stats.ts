import type { Stats } from "../types.ts";

/** The methods that Node's `Stats` and `Dirent` share. */
export function kindMethods(stats: Stats): Record<string, () => boolean> {
  const never = () => false;
  return {
    isFile: () => stats.isFile(),
    isDirectory: () => stats.isDirectory(),
    isSymbolicLink: never,
    isBlockDevice: never,
    isCharacterDevice: never,
    isFIFO: never,
    isSocket: never,
  };
}

export function toNodeStats(stats: Stats, ino: number, bigint: boolean | undefined): object {
  const { size } = stats;
  const time = stats.mtime.getTime();
  const mode = stats.mode | (stats.isFile() ? 0o100000 : 0o40000);
  const numbers = { dev: 0, ino, mode, nlink: 1, uid: 0, gid: 0, rdev: 0, size, blksize: 4096 };
  const convert = bigint ? BigInt : Number;
  const fields: Record<string, unknown> = Object.create(kindMethods(stats));
  for (const [name, value] of Object.entries({ ...numbers, blocks: Math.ceil(size / 512) })) {
    fields[name] = convert(value);
  }
  for (const name of ["atime", "mtime", "ctime", "birthtime"]) {
    fields[name] = new Date(time);
    fields[`${name}Ms`] = convert(time);
    if (bigint) fields[`${name}Ns`] = BigInt(time) * BigInt(1e6);
  }
  return fields;
}
