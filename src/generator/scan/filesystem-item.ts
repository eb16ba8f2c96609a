import { childPath } from "../../../templates/paths.ts";
import type { FileSystem, Stats } from "../../../templates/types.ts";
import { pathError, quote } from "../../base/errors.ts";
import type { Item } from "../../select/item.ts";

/** An entry of a `FileSystem` that was given as an input. */
export function fileSystemItem(fs: FileSystem, path: string, stats: Stats): Item {
  return {
    name: stats.name,
    origin: path,
    isLink: false,
    kind: stats.isDirectory() ? "directory" : "file",
    realPath: undefined,
    stat: () => ({
      size: stats.size,
      mtime: stats.mtime.getTime(),
      executable: (stats.mode & 0o100) !== 0,
      get version() {
        return `${stats.sha256} ${stats.size} ${stats.mode} ${stats.mtime.getTime()}`;
      },
    }),
    read: () => new Uint8Array(fs.readFile(path)),
    list: () =>
      fs.readdir(path, { withFileTypes: true }).map((child) => {
        if (/^\.{0,2}$|[/\0]/.test(child.name)) {
          const problem = `lists ${quote(child.name)}, which is not a file name. Fix the filesystem.`;
          throw pathError("INPUT", path, problem);
        }
        return fileSystemItem(fs, childPath(path, child.name), child);
      }),
  };
}
