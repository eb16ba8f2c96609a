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
  /**
   * Reads the file into a new array. A file on disk first calls `allocate` with its size, which may
   * return the array to fill instead, or throw to refuse the file.
   */
  read(allocate?: (size: number) => Bytes | undefined): Bytes;
  /** A directory's entries. `only`, a name in NFC, is a hint that no other entry is needed. */
  list(only?: string): Item[];
}

export interface ItemStats {
  size: number;
  mtime: number;
  executable: boolean;
  /** Changes when the file does. What is embedded never depends on it. */
  version: string;
  /** False just after a change, when a second one in the same clock tick would keep `version`. */
  isVersionReliable?: boolean;
}
