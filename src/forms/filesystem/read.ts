import { payloadKey } from "../../../templates/embedded.ts";
import type { Cursor } from "../../format/cursor.ts";
import { collectTree, type ModuleData, type ModuleEntry } from "../../format/module.ts";
import { type StoredPayload, unpack } from "../../format/payload.ts";
import {
  countDuplicates,
  isEntriesStart,
  type ModuleRecord,
  parseRecords,
  sealInRecord,
} from "./records.ts";

/** Reads the `entries` object, and gives the lines that stand before it too. */
export function readRecords(
  cursor: Cursor,
  holdsPayloads = true,
): { before: string[]; records: ModuleRecord[] } {
  const before: string[] = [];
  for (;;) {
    const line = cursor.line() ?? cursor.fail("the entries are missing");
    if (isEntriesStart(line))
      return { before, records: collectTree(cursor, parseRecords(cursor, holdsPayloads)) };
    before.push(line);
  }
}

export function toEntry(
  { path, entry }: ModuleRecord,
  stored: StoredPayload | undefined,
): ModuleEntry {
  return {
    path,
    entry,
    storedSize: (entry.gzipSize ?? entry.size) + (entry.brotliSize ?? 0),
    storageKey: payloadKey(entry),
    content: stored && {
      bytes: () => unpack(stored.load(), entry.size),
      gzip: () => (entry.gzipSize === undefined ? undefined : stored.load().data),
      brotli: () => stored.load().brotli,
    },
  };
}

/** Finds each record's payload, on whichever of `records` or `elsewhere` owns it. */
export function resolveRecords(
  records: ModuleRecord[],
  elsewhere: ModuleRecord[] = [],
): Omit<ModuleData, "settings"> {
  const duplicatesOf = countDuplicates(records.map(({ entry }) => entry));
  const byKey = new Map<string, StoredPayload>();
  const payloads = new Map<string, StoredPayload[]>();
  for (const { entry, seal: written, load } of [...records, ...elsewhere]) {
    if (!load || !entry.sha256) continue;
    const duplicates = duplicatesOf(entry.sha256);
    const stored: StoredPayload = {
      // A record of runtime revision 1 holds the seal alone.
      hasSeal: (seal) => written === sealInRecord(seal, duplicates) || written === seal,
      load,
    };
    byKey.set(payloadKey(entry), stored);
    payloads.set(entry.sha256, [...(payloads.get(entry.sha256) ?? []), stored]);
  }
  return { entries: records.map((it) => toEntry(it, byKey.get(payloadKey(it.entry)))), payloads };
}
