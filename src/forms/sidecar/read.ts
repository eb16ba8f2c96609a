import { existsSync } from "node:fs";
import path from "node:path";
import zlib from "node:zlib";
import { payloadKey } from "../../../templates/embedded.ts";
import { dataSize, layOutSidecar, type SidecarEntry } from "../../../templates/sidecar/layout.ts";
import type { Bytes } from "../../../templates/types.ts";
import { realLocation } from "../../base/disk-paths.ts";
import { quote } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import type { Cursor } from "../../format/cursor.ts";
import type { Reader } from "../../format/module.ts";
import type { Payload, StoredPayload } from "../../format/payload.ts";
import { hasSidecarMark } from "../../format/sidecar-file.ts";
import { UnreadableModule } from "../../format/unreadable.ts";
import { readRecords, toEntry } from "../filesystem/read.ts";
import { ID_LENGTH, parseIdentity } from "./identity.ts";

/** `compression` are the settings in the header. */
export function sidecarSettings(compression: string): string {
  return `${option("sidecar", true)} with ${compression}`;
}

function loadPayload(sidecar: Cursor, start: number, entry: SidecarEntry): Payload {
  function readStream(position: number, length: number, crc: number | undefined): Bytes {
    const bytes = sidecar.bytesAt(position, length);
    if (bytes.length === length && zlib.crc32(bytes) === crc) return bytes;
    throw new UnreadableModule(sidecar.file, "is damaged: a payload does not match its checksum.");
  }
  const { brotliSize, brotliCrc } = entry;
  return {
    data: readStream(start, dataSize(entry), entry.dataCrc),
    isGzip: entry.gzipSize !== undefined,
    ...(brotliSize && { brotli: readStream(start + dataSize(entry), brotliSize, brotliCrc) }),
  };
}

/** Every position and length comes from the module, and fits the sidecar's real size before it is used. */
export const readSidecar: Reader = (cursor, { settings }, open) => {
  const { records } = readRecords(cursor, false);
  const { name, id } = parseIdentity(cursor);
  const file = path.join(path.dirname(realLocation(cursor.file)), name);
  if (!existsSync(file))
    throw new UnreadableModule(cursor.file, `lacks its sidecar ${quote(name)}.`);
  const sidecar = open(file);
  const { starts, idStart } = layOutSidecar(records.map(({ entry }) => entry));
  const endsWithId = Buffer.from(id).equals(sidecar.bytesAt(idStart, ID_LENGTH + 1));
  if (!endsWithId || !hasSidecarMark(sidecar))
    throw new UnreadableModule(file, `is damaged, or is not the sidecar of ${quote(cursor.file)}.`);

  const payloads = new Map<string, StoredPayload[]>();
  const entries = records.map((record) => {
    const { entry, seal } = record;
    const start = starts.get(payloadKey(entry));
    if (start === undefined || !entry.sha256) return toEntry(record, undefined);
    const stored: StoredPayload = {
      hasSeal: (it) => it === seal,
      load: () => loadPayload(sidecar, start, entry),
    };
    const known = payloads.get(entry.sha256) ?? [];
    if (!known.some((it) => it.hasSeal(seal ?? ""))) payloads.set(entry.sha256, [...known, stored]);
    return toEntry(record, stored);
  });
  function verify(): void {
    for (const stored of [...payloads.values()].flat()) stored.load();
  }
  return { settings: sidecarSettings(settings), entries, payloads, verify };
};
