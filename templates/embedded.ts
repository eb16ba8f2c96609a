import { decodeBase64 } from "./base64.ts";
import { fail } from "./errors.ts";
import { createFileSystem } from "./filesystem.ts";
import { nativeGunzip } from "./native-gunzip.ts";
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

/** A file, or with no `sha256` an empty directory. Of equal files, the first has the payload. */
export interface Entry extends Attributes {
  brotliSize?: number;
  /** Base64: of the gzip stream when there is a `gzipSize`, otherwise of the file. */
  data?(): string;
  brotli?(): string;
}

export type Entries = Record<string, Entry>;

type Inflater = (gzip: Bytes, size: number) => Bytes;

/** Entries with the same key share one payload. */
export function payloadKey(entry: Entry): string {
  return `${entry.sha256} ${entry.gzipSize} ${entry.brotliSize}`;
}

/**
 * Decodes and indexes nothing until it is used. `parts` hold the payloads of a split module, and
 * `blockTree` gives the files of a solid module's blocks.
 */
export function embed<Known extends string>(
  entries: Entries,
  parts: Entries[],
  inflate?: Inflater,
  blockTree?: () => Tree,
): EmbeddedFileSystem<Known> {
  let root: TreeNode | undefined;
  let payloads: Map<string, Entry> | undefined;

  function decode(path: string, entry: Entry, field: "data" | "brotli"): Bytes {
    if (!entry.data && !payloads) {
      const owners = [entries, ...parts].flatMap(Object.values).filter((it) => it.data);
      payloads = new Map(owners.map((owner) => [payloadKey(owner), owner]));
    }
    const base64 = (entry.data ? entry : payloads?.get(payloadKey(entry)))?.[field]?.();
    return decodeBase64(base64 ?? fail("EIO", "read", path, "payload missing, regenerate"));
  }

  function fileNode(path: string, entry: Entry): FileNode {
    const stored = () => decode(path, entry, "data");
    return {
      stat: (at) => createStats(at, true, entry),
      bytes() {
        if (!entry.gzipSize) return stored();
        const gzip = stored();
        const bytes = nativeGunzip(gzip, entry.size) ?? inflate?.(gzip, entry.size);
        return bytes
          ? unsharedBytes(bytes)
          : fail("EIO", "read", path, "inflater missing, regenerate");
      },
      gzip: () => (entry.gzipSize ? stored() : undefined),
      brotli: () => (entry.brotliSize ? decode(path, entry, "brotli") : undefined),
    };
  }

  const fs = createFileSystem(() => {
    root ??= buildTree(entries, fileNode, blockTree?.());
    return root;
  });
  return { ...fs, get: fs.open };
}
