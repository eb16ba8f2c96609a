import { createFileSystem } from "../../templates/filesystem.ts";
import { buildTree, createStats, type FileNode } from "../../templates/tree.ts";
import type { FileSystem } from "../../templates/types.ts";
import { messageOf, quote } from "../base/errors.ts";
import type { ModuleData, ModuleEntry } from "./module.ts";
import { UnreadableModule } from "./unreadable.ts";

/** The filesystem that a module would give if it ran. Payloads are read from `file` on demand. */
export function moduleFileSystem(file: string, module: Pick<ModuleData, "entries">): FileSystem {
  const contents = new Map(module.entries.map(({ path, content }) => [path, content]));

  function read<T>(path: string, pick: (content: NonNullable<ModuleEntry["content"]>) => T): T {
    const content = contents.get(path);
    try {
      if (!content) throw new Error("it is missing");
      return pick(content);
    } catch (error) {
      if (error instanceof UnreadableModule && error.path !== file) throw error;
      const problem = `has a damaged payload for ${quote(path)}: ${messageOf(error)}.`;
      throw new UnreadableModule(file, problem);
    }
  }

  const root = buildTree(
    Object.fromEntries(module.entries.map(({ path, entry }) => [path, entry])),
    (path, entry): FileNode => ({
      stat: (at) => createStats(at, true, entry),
      bytes: () => read(path, (it) => it.bytes()),
      gzip: () => read(path, (it) => it.gzip()),
      brotli: () => read(path, (it) => it.brotli()),
    }),
  );
  return createFileSystem(() => root);
}
