import { existsSync } from "node:fs";
import path from "node:path";
import { realLocation } from "../../base/disk-paths.ts";
import { quote } from "../../base/errors.ts";
import type { Reader } from "../../format/module.ts";
import { PART_FILE } from "../../format/output.ts";
import { readHeader, wrongKind } from "../../format/read-header.ts";
import { UnreadableModule } from "../../format/unreadable.ts";
import { readRecords, resolveRecords } from "../filesystem/read.ts";

/** An `import` or a `require` of a part, lazy or not. The part cannot lie outside its folder. */
const partImport = new RegExp(
  String.raw`^(?:import|const) part\w+ (?:from |= (?:\(\) => )?require\()"\./([\w.-]+\.parts/${PART_FILE})"`,
);

function locatePart(index: string, imported: string): string {
  const location = realLocation(index);
  // TypeScript names the JavaScript that it will emit.
  const source = location.endsWith("ts") ? imported.replace(/js$/, "ts") : imported;
  const file = path.join(path.dirname(location), source);
  if (existsSync(file)) return file;
  throw new UnreadableModule(index, `lacks its part ${quote(source)}.`);
}

/** Reads a module of the default form or a split one. The first is an index that imports no parts. */
export const readFileSystemModule: Reader = (cursor, { settings }, open) => {
  const { before, records } = readRecords(cursor);
  const imported = new Set(before.flatMap((line) => partImport.exec(line)?.[1] ?? []));
  const partRecords = [...imported].flatMap((it) => {
    const part = open(locatePart(cursor.file, it));
    const { kind } = readHeader(part);
    if (kind !== "part") throw wrongKind(part.file, kind);
    return readRecords(part).records;
  });
  return { settings, ...resolveRecords(records, partRecords) };
};
