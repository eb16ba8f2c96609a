import { decodeBase64 } from "./base64.ts";
import { crc32 } from "./crc32.ts";
import { type Entries, type Entry, payloadKey } from "./embedded.ts";
import { fail } from "./errors.ts";
import { tryOrUndefined } from "./host.ts";

/** An entry of an index that loads its parts on demand. `part` names the one with its payload. */
export interface LazyEntry extends Entry {
  part?: string;
  /** The payload's CRC-32, since the part may be replaced after the index was loaded. */
  dataCrc?: number;
  brotliCrc?: number;
}

/** Adds `data` and `brotli` to each entry with a `part`. The first call loads and checks the part. */
export function withLazyParts(
  entries: Record<string, LazyEntry>,
  parts: Record<string, () => Entries>,
): Entries {
  function reader(path: string, entry: LazyEntry, field: "data" | "brotli"): () => string {
    let checked: string | undefined;
    function load(): string | undefined {
      const found = parts[`${entry.part}`]?.()[path];
      const base64 =
        found && payloadKey(found) === payloadKey(entry) ? found[field]?.() : undefined;
      const crc = field === "data" ? entry.dataCrc : entry.brotliCrc;
      return base64 !== undefined && crc32(decodeBase64(base64)) >>> 0 === crc ? base64 : undefined;
    }
    return () => {
      checked ??= tryOrUndefined(load);
      return checked ?? fail("EIO", "read", path, `part ${entry.part} has gone or changed`);
    };
  }
  for (const path in entries) {
    const entry = entries[path];
    if (!entry?.part) continue;
    entry.data = reader(path, entry, "data");
    if (entry.brotliSize) entry.brotli = reader(path, entry, "brotli");
  }
  return entries;
}
