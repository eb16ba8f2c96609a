import { createFileSystem } from "../../templates/filesystem.ts";
import { splitPath } from "../../templates/paths.ts";
import { buildTree } from "../../templates/tree.ts";
import type { Bytes, FileSystem } from "../../templates/types.ts";
import { ancestors } from "../base/asset-paths.ts";
import { copyContent, isContent } from "../base/content.ts";
import { pathError } from "../base/errors.ts";
import { sha256 } from "../base/hash.ts";
import { expectArguments, isRecord } from "../base/validate.ts";
import { contentNode } from "./nodes.ts";

/**
 * A filesystem in memory, with parent directories implied. It copies the contents.
 *
 * @example
 * const site = fromFiles({ "index.html": "<h1>Hi</h1>", "data/a.bin": Uint8Array.of(1, 2) });
 * site.readdir("/"); // ["data", "index.html"]
 */
export function fromFiles(files: Readonly<Record<string, string | Uint8Array>>): FileSystem {
  expectArguments(isRecord(files), 'fromFiles({ "a.txt": "text or bytes" })');
  const entries = new Map<string, { size: number; sha256: string; bytes: Bytes }>();
  for (const [key, content] of Object.entries(files)) {
    const path = `/${splitPath(key).join("/")}`;
    if (path === "/" || /\/$|\0/.test(key)) throw pathError("INPUT", key, "does not name a file.");
    if (entries.has(path)) throw pathError("INPUT", key, "is given twice. Keep one spelling.");
    if (!isContent(content)) {
      throw pathError("INPUT", key, "must hold a string or a Uint8Array.");
    }
    const bytes = copyContent(content);
    entries.set(path, { size: bytes.length, sha256: sha256(bytes), bytes });
  }
  for (const path of entries.keys()) {
    for (const dir of ancestors(path)) {
      if (entries.has(dir)) throw pathError("INPUT", dir, "is both a file and a directory.");
    }
  }
  const root = buildTree(Object.fromEntries(entries), (path, { bytes, ...attributes }) =>
    contentNode(path, attributes, () => bytes.slice(), true),
  );
  return createFileSystem(() => root);
}
