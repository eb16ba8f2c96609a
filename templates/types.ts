/** Bytes that belong to the caller, ready for `new Response()` and `new Blob()`. */
export type Bytes = Uint8Array<ArrayBuffer>;

/** Any string. Editors suggest the known paths. */
export type AnyPath<Known extends string> = Known | (string & Record<never, never>);

export type Utf8 = "utf8" | "utf-8";

export type WithoutSlash<Path> = Path extends `/${infer Rest}` ? Rest : never;

/** A read-only filesystem. Failures carry Node's `code`, `syscall` and `path`. */
export interface FileSystem<Known extends string = never> {
  /** Opens a file or a directory. */
  open(path: AnyPath<Known>): FileHandle;
  stat(path: AnyPath<Known>): Stats;
  exists(path: AnyPath<Known>): boolean;
  /** Lists a directory, sorted by code unit. */
  readdir(path: AnyPath<Known>): string[];
  readdir(path: AnyPath<Known>, options: { withFileTypes: true }): Stats[];
  readFile(path: AnyPath<Known>): Bytes;
  /** Decodes as `node:fs` does, so a byte order mark stays. */
  readFile(path: AnyPath<Known>, encoding: Utf8 | { encoding: Utf8 }): string;
  /** The gzip stream as stored, or `undefined` for a file that is not compressed. */
  gzipBytes(path: AnyPath<Known>): Bytes | undefined;
  /** The brotli stream as stored, or `undefined` when there is none. */
  brotliBytes(path: AnyPath<Known>): Bytes | undefined;
  /** Visits `root`, then everything below it: depth first, sorted. */
  walk(root?: AnyPath<Known>): Iterable<Stats>;
  /** The sorted paths that match, from the root. Knows `*`, `**`, `?`, `[a-z]` and `{a,b}`. */
  glob(pattern: string): string[];
  /** A view with `dir` as its root. Nothing above `dir` is reachable. */
  sub(dir: string): FileSystem;
}

/** The filesystem of a generated module. */
export interface EmbeddedFileSystem<Known extends string> extends FileSystem<Known> {
  /** Opens a file whose path the compiler checks. */
  get(path: Known | WithoutSlash<Known>): FileHandle;
}

export interface Stats {
  name: string;
  /** The canonical path, which starts with `/`. */
  path: string;
  size: number;
  /** Permission bits. */
  mode: number;
  /** The epoch when no time was recorded. */
  mtime: Date;
  isFile(): boolean;
  isDirectory(): boolean;
  /** A file's media type. */
  contentType: string | undefined;
  /** A file's SHA-256, in hex. */
  sha256: string | undefined;
  /** The length of `gzipBytes()`. */
  gzipSize: number | undefined;
}

/** An open file or directory, with a position of its own. */
export interface FileHandle {
  stat(): Stats;
  /** Reads from the position and moves it. Returns the count, which is 0 at the end. */
  read(into: Uint8Array): number;
  /** Reads from `position` and leaves the handle's own alone. */
  readAt(into: Uint8Array, position: number): number;
  /** Returns the new position. A directory can only rewind, with `seek(0)`. */
  seek(offset: number, whence?: "start" | "current" | "end"): number;
  /** The next `count` entries, or all that are left; `[]` at the end. */
  readdir(count?: number): Stats[];
  gzipBytes(): Bytes | undefined;
  /** The whole file, whatever the position. */
  bytes(): Bytes;
  /** The whole file as UTF-8, without a byte order mark. */
  text(): string;
  json(): unknown;
  /** The whole file. The stream outlives the handle. */
  stream(): ReadableStream<Bytes>;
  /** Closing twice is fine. Any other use afterwards is `EBADF`. */
  close(): void;
}
