// A generated module as data: what the reader of each form gives.
import type { Entry } from "../../templates/embedded.ts";
import { tryOrUndefined } from "../../templates/host.ts";
import { splitPath } from "../../templates/paths.ts";
import type { FileNode } from "../../templates/tree.ts";
import { ancestors } from "../base/asset-paths.ts";
import { MAX_DEPTH, MAX_ENTRIES } from "../base/limits.ts";
import type { Cursor } from "./cursor.ts";
import type { Header } from "./header.ts";
import type { StoredPayload } from "./payload.ts";

/** A file, or with no `entry.sha256` an empty directory. */
export interface ModuleEntry {
  path: string;
  entry: Entry;
  /** The bytes that hold the file, before base64. */
  storedSize: number;
  /** Files with the same key are stored once. */
  storageKey: string;
  /** Absent for a directory, and for a file whose payload the module has lost. */
  content: Omit<FileNode, "stat"> | undefined;
}

/** None of the module's code has run, and its payloads may still be on disk. */
export interface ModuleData {
  /** The options that decided how it stores files, as `Form.settings` gives them. */
  settings: string;
  /**
   * The files and empty directories, sorted by path. For a solid module, the first access inflates
   * every block to hash its files, and throws if one is damaged.
   */
  readonly entries: ModuleEntry[];
  /** What a later run may keep, by the SHA-256 of the bytes that each decodes to. */
  payloads: Map<string, StoredPayload[]>;
  /** Throws if stored bytes are damaged. Only a form whose payloads can part from their module has it. */
  verify?(): void;
}

/**
 * Reads what follows a module's header. `open` opens another file, such as a part, which stays open
 * until the module is closed.
 */
export type Reader = (cursor: Cursor, header: Header, open: (file: string) => Cursor) => ModuleData;

/** The canonical path in a string literal, if it holds one. */
export function parsePath(key: string): string | undefined {
  const path: string = tryOrUndefined(() => JSON.parse(key)) ?? "";
  const names = splitPath(path);
  const isCanonical = names.length > 0 && path === `/${names.join("/")}` && !path.includes("\0");
  return isCanonical && names.length <= MAX_DEPTH + 1 ? path : undefined;
}

/** Collects entries, and fails unless they are sorted and make a tree. */
export function collectTree<T extends { path: string; entry: Entry }>(
  source: Pick<Cursor, "fail">,
  found: Iterable<T>,
): T[] {
  const byPath = new Map<string, T>();
  let last = "";
  for (const item of found) {
    if (item.path <= last) source.fail("an entry is repeated or out of order");
    for (const dir of ancestors(item.path)) {
      if (byPath.get(dir)?.entry.sha256) source.fail("an entry lies inside a file");
    }
    if (byPath.size >= MAX_ENTRIES) source.fail("there are too many entries");
    byPath.set(item.path, item);
    last = item.path;
  }
  return [...byPath.values()];
}
