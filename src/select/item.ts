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
  /** Returns bytes that nothing else holds. */
  read(): Bytes;
  list(): Item[];
}

export interface ItemStats {
  size: number;
  mtime: number;
  executable: boolean;
  /** Changes when the file does. Only `--watch` relies on it. */
  version: string;
}
