import { existsSync } from "node:fs";
import path from "node:path";
import { realLocation } from "../../base/disk-paths.ts";
import { quote } from "../../base/errors.ts";
import type { Reader } from "../../format/module.ts";
import { partsImportedBy } from "../../format/part-imports.ts";
import { readHeader, wrongKind } from "../../format/read-header.ts";
import { UnreadableModule } from "../../format/unreadable.ts";
import { readRecords, resolveRecords } from "../filesystem/read.ts";

function locatePart(index: string, part: string): string {
  const file = path.join(path.dirname(realLocation(index)), part);
  if (existsSync(file)) return file;
  throw new UnreadableModule(index, `lacks its part ${quote(part)}.`);
}

/** Reads a module of the default form or a split one. The first is an index that imports no parts. */
export const readFileSystemModule: Reader = (cursor, { settings }, open) => {
  const { before, records } = readRecords(cursor);
  const partRecords = partsImportedBy(cursor.file, before).flatMap((it) => {
    const part = open(locatePart(cursor.file, it));
    const { kind } = readHeader(part);
    if (kind !== "part") throw wrongKind(part.file, kind);
    return readRecords(part).records;
  });
  return { settings, ...resolveRecords(records, partRecords) };
};
