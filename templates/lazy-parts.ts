import { decodeBase64 } from "./base64.ts";
import { crc32 } from "./crc32.ts";
import { type Entry, type PayloadField, payloadKey, type StoredReader } from "./embedded.ts";
import { fail } from "./errors.ts";
import { tryOrUndefined } from "./host.ts";
import type { Entries } from "./literals.ts";
import type { Bytes } from "./types.ts";

/** An entry of an index that loads its parts on demand. `part` names the one with its payload. */
export interface LazyEntry extends Entry {
  part?: string;
  /** The payload's CRC-32, since the part may be replaced after the index was loaded. */
  dataCrc?: number;
  brotliCrc?: number;
}

type OwnerOfPayload = [path: string, entry: LazyEntry];

/** Reads payloads from `parts`. The first read of each loads its part, and verifies it. */
export function lazyPartReader(
  entries: Record<string, LazyEntry>,
  parts: Record<string, () => Entries>,
): StoredReader {
  const verified = new Map<string, string>();
  let owners: Map<string, OwnerOfPayload> | undefined;

  function ownerOf(path: string, entry: LazyEntry): OwnerOfPayload {
    if (entry.part) return [path, entry];
    owners ??= new Map(
      Object.entries(entries)
        .filter((it) => it[1].part)
        .map((it) => [payloadKey(it[1]), it]),
    );
    return (
      owners.get(payloadKey(entry)) ?? fail("EIO", "read", path, "payload missing, regenerate")
    );
  }

  function load(path: string, entry: LazyEntry, field: PayloadField): Bytes | undefined {
    const found = parts[`${entry.part}`]?.()[path];
    const base64 = found && payloadKey(found) === payloadKey(entry) ? found[field]?.() : undefined;
    if (base64 === undefined) return undefined;
    const bytes = decodeBase64(base64);
    if (crc32(bytes) >>> 0 !== entry[`${field}Crc`]) return undefined;
    verified.set(field + path, base64);
    return bytes;
  }

  return (readPath, readEntry, field) => {
    const [path, entry] = ownerOf(readPath, readEntry);
    const base64 = verified.get(field + path);
    if (base64 !== undefined) return decodeBase64(base64);
    return (
      tryOrUndefined(() => load(path, entry, field)) ??
      fail("EIO", "read", path, `part ${entry.part} has gone or changed`)
    );
  };
}
