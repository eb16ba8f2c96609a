// Reads a module of any form as data. Nothing that this imports belongs to the generator.
import { Cursor } from "../format/cursor.ts";
import type { Kind } from "../format/header.ts";
import type { ModuleData, Reader } from "../format/module.ts";
import { readHeader, wrongKind } from "../format/read-header.ts";
import { readDev } from "./dev/read.ts";
import { readPlain } from "./plain/read.ts";
import { readSidecar } from "./sidecar/read.ts";
import { readSolid } from "./solid/read.ts";
import { readFileSystemModule } from "./split/read.ts";

export interface GeneratedModule extends ModuleData {
  /** Payloads cannot be loaded after this. */
  close(): void;
}

const readers: Partial<Record<Kind, Reader>> = {
  module: readFileSystemModule,
  solid: readSolid,
  sidecar: readSidecar,
  plain: readPlain,
  dev: readDev,
};

/** Throws a `MODULE` error unless the whole module is laid out as it was written. */
export function readModule(file: string): GeneratedModule {
  const opened: Cursor[] = [];
  function open(path: string): Cursor {
    const cursor = new Cursor(path);
    opened.push(cursor);
    return cursor;
  }
  function close(): void {
    for (const cursor of opened.splice(0)) cursor.close();
  }
  try {
    const cursor = open(file);
    const header = readHeader(cursor);
    const read = readers[header.kind];
    if (!read) throw wrongKind(file, header.kind);
    return Object.assign(read(cursor, header, open), { close });
  } catch (error) {
    close();
    throw error;
  }
}
