import { type Entry, payloadKey } from "../embedded.ts";

/** An entry whose payload is in the sidecar. Each checksum is the CRC-32 of the stored bytes. */
export interface SidecarEntry extends Entry {
  dataCrc?: number;
  brotliCrc?: number;
}

export type SidecarEntries = Record<string, SidecarEntry>;

/** Starts every sidecar. The NUL characters make git treat the file as binary. */
export const sidecarMark = "\0embed-assets sidecar\0";

/** A sidecar holds its mark, each distinct payload in the order of the entries, and then its id. */
export interface SidecarLayout {
  /** Where each payload starts, by its `payloadKey`. A brotli stream follows the data. */
  starts: Map<string, number>;
  idStart: number;
}

export function dataSize(entry: Entry): number {
  return entry.gzipSize ?? entry.size;
}

export function layOutSidecar(entries: Entry[]): SidecarLayout {
  const starts = new Map<string, number>();
  let end = sidecarMark.length;
  for (const entry of entries) {
    const key = payloadKey(entry);
    if (!entry.sha256 || starts.has(key)) continue;
    starts.set(key, end);
    end += dataSize(entry) + (entry.brotliSize ?? 0);
  }
  return { starts, idStart: end };
}
