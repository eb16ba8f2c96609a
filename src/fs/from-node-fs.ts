import { createFileSystem } from "../../templates/filesystem.ts";
import { type Attributes, buildTree } from "../../templates/tree.ts";
import type { Bytes, FileSystem } from "../../templates/types.ts";
import { compareText } from "../base/asset-paths.ts";
import { copyContent, isContent } from "../base/content.ts";
import { appendName } from "../base/disk-paths.ts";
import { pathError, quote, toPathError } from "../base/errors.ts";
import { sha256 } from "../base/hash.ts";
import { createLimitCounter } from "../base/limits.ts";
import { expectArguments } from "../base/validate.ts";
import { contentNode } from "./nodes.ts";

/** The part of `fs.promises` that `fromNodeFs` calls. */
export interface NodeFsPromises {
  readdir(path: string): Promise<readonly unknown[]>;
  stat(path: string): Promise<{
    isFile(): boolean;
    isDirectory(): boolean;
    size: number | bigint;
    mode?: number | bigint | undefined;
    mtime?: unknown;
  }>;
  readFile(path: string): Promise<Uint8Array | string>;
}

interface ListedEntry extends Attributes {
  path: string;
  origin: string;
  isFile: boolean;
  bytes?: Bytes;
}

/** Enough to hide a remote back end's latency, and too few to exhaust its handles. */
const CONCURRENT_CALLS = 16;
const REMEDY = "Read a smaller directory";

/** Calls `action` for each item, several at once. No call starts after one has failed. */
async function forEachConcurrently<T>(
  items: T[],
  action: (item: T) => Promise<void>,
): Promise<void> {
  const waiting = items.toReversed();
  async function work(): Promise<void> {
    for (let item = waiting.pop(); item !== undefined; item = waiting.pop()) await action(item);
  }
  await Promise.all(Array.from({ length: CONCURRENT_CALLS }, work)).finally(() =>
    waiting.splice(0),
  );
}

async function explainFailure<T>(origin: string, call: () => Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (cause) {
    throw toPathError("INPUT", origin, cause);
  }
}

/** A back end may list strings, Buffers or objects with a `name`. */
function nameOf(listed: unknown): string {
  const hasName = typeof listed === "object" && listed !== null && "name" in listed;
  return `${hasName ? (listed.name ?? listed) : listed}`;
}

/** Finds every entry from names and `stat` alone, so that limits are checked before any file is read. */
async function listTree(promises: NodeFsPromises, top: string): Promise<ListedEntry[]> {
  const found = new Map<string, ListedEntry>();
  const countEntry = createLimitCounter(REMEDY);

  async function visit(dir: string, dirPath: string, depth: number): Promise<void> {
    const listed = await explainFailure(dir, () => promises.readdir(dir));
    const names = listed.map(nameOf).filter((it) => !/^\.\.?$/.test(it));
    const directories: ListedEntry[] = [];
    await forEachConcurrently(names, async (name) => {
      if (/^$|[/\0]/.test(name))
        throw pathError("INPUT", dir, `lists ${quote(name)}, which is not a file name.`);
      const origin = appendName(dir, name, "/");
      const stats = await explainFailure(origin, () => promises.stat(origin));
      const isFile = stats.isFile();
      if (!isFile && !stats.isDirectory()) return;
      const path = `${dirPath}/${name.normalize("NFC")}`;
      if (found.has(path))
        throw pathError("INPUT", origin, "has two Unicode spellings. Rename one.");
      const size = isFile ? Number(stats.size) : 0;
      countEntry(origin, isFile ? depth : depth + 1, size);
      // SFTP and archives give a time as a number of seconds.
      const mtime =
        Math.round(Number(stats.mtime) * (typeof stats.mtime === "number" ? 1000 : 1)) || 0;
      const entry = {
        path,
        origin,
        isFile,
        size,
        mtime,
        executable: (Number(stats.mode) & 0o100) !== 0,
      };
      found.set(path, entry);
      if (!isFile) directories.push(entry);
    });
    for (const { origin, path } of directories) await visit(origin, path, depth + 1);
  }

  await visit(top, "", 0);
  return [...found.values()].sort((a, b) => compareText(a.path, b.path));
}

/** `fs` itself has the same three methods, but they take callbacks. */
function isPromisesApi(value: Partial<NodeFsPromises> | undefined): boolean {
  if (
    !value ||
    [value.readdir, value.stat, value.readFile].some((it) => typeof it !== "function")
  ) {
    return false;
  }
  return !("readFileSync" in value && value.readFileSync && "promises" in value);
}

/**
 * Reads the tree at `dir` into memory, through any object like `fs.promises`. It follows links.
 *
 * @example
 * const { fs } = memfs({ "/site/index.html": "<h1>Hi</h1>" });
 * const site = await fromNodeFs(fs.promises, "/site");
 */
export async function fromNodeFs(promises: NodeFsPromises, dir: string): Promise<FileSystem> {
  expectArguments(
    isPromisesApi(promises) && typeof dir === "string",
    "fromNodeFs(fs.promises, dir)",
  );
  const entries = await listTree(promises, dir);
  const countEntry = createLimitCounter(REMEDY);
  await forEachConcurrently(
    entries.filter((it) => it.isFile),
    async (entry) => {
      const content = await explainFailure(entry.origin, () => promises.readFile(entry.origin));
      if (!isContent(content)) throw pathError("INPUT", entry.origin, "was not read as bytes.");
      const bytes = copyContent(content);
      countEntry(entry.origin, 0, bytes.length);
      Object.assign(entry, { bytes, size: bytes.length, sha256: sha256(bytes) });
    },
  );
  const root = buildTree(
    Object.fromEntries(entries.map((entry) => [entry.path, entry])),
    (path, entry) => contentNode(path, entry, () => new Uint8Array(entry.bytes ?? []), true),
  );
  return createFileSystem(() => root);
}
