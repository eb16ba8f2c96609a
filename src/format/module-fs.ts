import { gunzipSync } from "node:zlib";
import { ownBytes } from "../../templates/base64.ts";
import type { Entry } from "../../templates/embedded.ts";
import { createFileSystem } from "../../templates/filesystem.ts";
import { buildTree, createStats, type FileNode } from "../../templates/tree.ts";
import type { Bytes, FileSystem } from "../../templates/types.ts";
import { messageOf, pathError, quote } from "../base/errors.ts";
import { findPayload, type GeneratedModule } from "./reader.ts";
import type { Payload } from "./records.ts";

function gunzip(gzip: Bytes, size: number): Bytes {
  return ownBytes(gunzipSync(gzip, { chunkSize: size + 64, maxOutputLength: size || 1 }));
}

/** The filesystem that a module would give if it ran. Payloads are read from `file` on demand. */
export function moduleFileSystem(file: string, module: GeneratedModule): FileSystem {
  function fileNode(path: string, entry: Entry): FileNode {
    function decode<T extends Bytes | undefined>(pick: (payload: Payload) => T): T {
      const stored = findPayload(module, entry);
      try {
        if (!stored) throw new Error("it is missing");
        return pick(stored.load());
      } catch (error) {
        const problem = `has a damaged payload for ${quote(path)}: ${messageOf(error)}.`;
        throw pathError("MODULE", file, `${problem} Restore it, or generate it again.`);
      }
    }
    return {
      stat: (at) => createStats(at, true, entry),
      bytes: () => decode(({ data, isGzip }) => (isGzip ? gunzip(data, entry.size) : data)),
      gzip: () => decode(({ data, isGzip }) => (isGzip ? data : undefined)),
      brotli: () => decode(({ brotli }) => brotli),
    };
  }
  const root = buildTree(
    Object.fromEntries(module.records.map(({ path, entry }) => [path, entry])),
    fileNode,
  );
  return createFileSystem(() => root);
}
