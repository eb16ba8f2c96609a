import { type GzipOptions, gzipSync } from "fflate";
import { ownBytes } from "../../../templates/base64.ts";
import type { Bytes } from "../../../templates/types.ts";

/** The same bytes on every runtime. In a module of its own, so that fflate loads only when used. */
export function gzip(content: Bytes, level: number): Bytes {
  return ownBytes(gzipSync(content, { level, mtime: 0 } as GzipOptions) as Bytes);
}
