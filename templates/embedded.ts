import { fail } from "./errors.ts";
import { createFileSystem } from "./filesystem.ts";
import { gunzip, type Inflater } from "./gunzip.ts";
import {
  type Attributes,
  buildTree,
  createStats,
  type FileNode,
  type Tree,
  type TreeNode,
} from "./tree.ts";
import type { Bytes, EmbeddedFileSystem } from "./types.ts";
import { unsharedBytes } from "./unshared-bytes.ts";

/** A file, or with no `sha256` an empty directory. */
export interface Entry extends Attributes {
  brotliSize?: number;
}

/** `data` is the gzip stream if the entry has a `gzipSize`, and otherwise the file itself. */
export type PayloadField = "data" | "brotli";

/** Gives a file's stored bytes, in an array that the caller owns, or throws `EIO`. */
export type StoredReader = (path: string, entry: Entry, field: PayloadField) => Bytes;

/** Entries with the same key share one payload, which is stored for the first of them. */
export function payloadKey(entry: Entry): string {
  return `${entry.sha256} ${entry.gzipSize} ${entry.brotliSize}`;
}

/** Reads and indexes nothing until it is used. `blockTree` gives the files of a solid module's blocks. */
export function embed<Known extends string>(
  entries: Record<string, Entry>,
  readStored: StoredReader,
  inflate?: Inflater,
  blockTree?: () => Tree,
): EmbeddedFileSystem<Known> {
  let root: TreeNode | undefined;

  function fileNode(path: string, entry: Entry): FileNode {
    const stored = () => readStored(path, entry, "data");
    return {
      stat: (at) => createStats(at, true, entry),
      bytes() {
        if (!entry.gzipSize) return stored();
        const bytes = gunzip(stored(), entry.size, inflate);
        return bytes
          ? unsharedBytes(bytes)
          : fail("EIO", "read", path, "inflater missing, regenerate");
      },
      gzip: () => (entry.gzipSize ? stored() : undefined),
      brotli: () => (entry.brotliSize ? readStored(path, entry, "brotli") : undefined),
    };
  }

  const fs = createFileSystem(() => {
    root ??= buildTree(entries, fileNode, blockTree?.());
    return root;
  });
  return { ...fs, get: fs.open };
}
