import type { Bytes } from "../../templates/types.ts";

/** An entry of an input, before selection. Links are already followed. */
export interface Item {
  name: string;
  /** Its path for messages. */
  origin: string;
  isLink: boolean;
  /** `broken` is a link that leads nowhere; `misnamed` has a name that is not UTF-8. */
  kind: "file" | "directory" | "special" | "broken" | "misnamed";
  /** Its path on disk with links resolved, if it is on disk. */
  realPath: string | undefined;
  stat(): ItemStats;
  /** Returns bytes that nothing else holds. A file on disk asks `allocate` for the room, which may throw. */
  read(allocate?: (size: number) => Bytes | undefined): Bytes;
  /** With `only`, a name in NFC, it may leave out the entries of other names. */
  list(only?: string): Item[];
}

export interface ItemStats {
  size: number;
  mtime: number;
  executable: boolean;
  /** Changes when the file does. What is embedded never depends on it. */
  version: string;
  /** Even a change made at once would give another `version`. */
  isVersionReliable?: boolean;
}
