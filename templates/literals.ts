import { decodeBase64 } from "./base64.ts";
import { type Entry, payloadKey, type StoredReader } from "./embedded.ts";
import { fail } from "./errors.ts";

/** An entry that may hold its payload as base64. */
export interface LiteralEntry extends Entry {
  data?(): string;
  brotli?(): string;
}

export type Entries = Record<string, LiteralEntry>;

/** Reads the payloads in `holders`, which are a module's own entries or those of its parts. */
export function literalReader(holders: Entries[]): StoredReader {
  let owners: Map<string, LiteralEntry> | undefined;
  return (path, entry: LiteralEntry, field) => {
    let owner: LiteralEntry | undefined = entry;
    if (!entry.data) {
      owners ??= new Map(
        holders
          .flatMap(Object.values)
          .filter((it) => it.data)
          .map((it) => [payloadKey(it), it]),
      );
      owner = owners.get(payloadKey(entry));
    }
    return decodeBase64(
      owner?.[field]?.() ?? fail("EIO", "read", path, "payload missing, regenerate"),
    );
  };
}
