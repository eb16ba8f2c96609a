import type { Bytes, FileSystem } from "../../../templates/types.ts";
import type { OneOrMore } from "../../base/validate.ts";
import type { Selection } from "../../select/rules.ts";
import type { Progress } from "./report.ts";

/** A directory, a file, a glob or a filesystem. A glob that starts with `!` leaves files out. */
export type Input = string | FileSystem;

/** What a hook is told about a file. */
export interface HookFile {
  /** The path in the generated filesystem, before `rename`. */
  path: string;
  /** Where the file was read from. */
  source: string;
  bytes: Bytes;
  /** The bytes as UTF-8, without a byte order mark. Throws when they are not UTF-8. */
  text(): string;
  /** Of `bytes`, in hex. */
  sha256: string;
}

/** Returning `undefined` leaves the file as it is. */
export type Hook<Result> = (file: HookFile) => OrNothing<Result> | Promise<OrNothing<Result>>;

// biome-ignore lint/suspicious/noConfusingVoidType: a hook with no return statement has to fit
type OrNothing<Result> = Result | undefined | void;

/** The options of `generate`, and the keys of a config file. */
export interface Options extends Selection {
  input?: OneOrMore<Input> | undefined;
  /** Inputs to put under a directory each: `{ docs: "./manual" }` or `["docs=./manual"]`. */
  mount?: Readonly<Record<string, Input>> | OneOrMore<string> | undefined;
  /** A directory to put everything under. */
  prefix?: string | undefined;
  /** `.ts`, `.mts`, `.cts`, `.js`, `.mjs` or `.cjs`. @default "assets.gen.ts" */
  out?: string | undefined;
  /** Accept an input that selects no file. @default false */
  allowEmpty?: boolean | undefined;
  /** The export's name. @default "assets" */
  name?: string | undefined;
  /** The export's doc comment. */
  comment?: string | undefined;
  /** @default true */
  compress?: boolean | undefined;
  /** The same as `compress: false`. */
  noCompress?: boolean | undefined;
  /** Patterns of files to store as they are. */
  store?: OneOrMore<string> | undefined;
  /** The gzip level: 1 to 9, or to 12 with libdeflate. @default 6 */
  level?: number | undefined;
  /** `"libdeflate"` is faster. The bytes of `"zlib"` vary with the runtime. @default "fflate" */
  compressor?: "fflate" | "libdeflate" | "zlib" | undefined;
  /** Also keep a brotli form where it is smaller. @default false */
  brotli?: boolean | undefined;
  /** Inline `createHandler`, `createMiddleware` and `fingerprint`. @default false */
  http?: boolean | undefined;
  /** Inline `toNodeFs` and `toDirectory`. @default false */
  node?: boolean | undefined;
  /** Write strings and bytes by path, with no filesystem and no compression. @default false */
  plain?: boolean | undefined;
  /** Under `plain`, also export each file under its path, which needs ES2022. @default true */
  pathExports?: boolean | undefined;
  /** Put payloads in a folder of modules beside the output. @default false */
  split?: boolean | undefined;
  /** Write a module that reads from disk on each call. @default false */
  dev?: boolean | undefined;
  /** A budget for the output: bytes, or text such as `"1.5 MB"`. */
  maxSize?: string | number | undefined;
  /** Write nothing, and report whether the output is current. @default false */
  check?: boolean | undefined;
  /** Write nothing, and report what would be embedded. @default false */
  dryRun?: boolean | undefined;
  /** Overwrite a file that this tool did not write. @default false */
  force?: boolean | undefined;
  /** Returns a file's new contents. */
  transform?: Hook<string | Uint8Array> | undefined;
  /** Returns a file's new path. It sees the contents after `transform`. */
  rename?: Hook<string> | undefined;
  /** Only the command line reads this. */
  watch?: boolean | undefined;
  /** Only the command line reads this. */
  json?: boolean | undefined;
  /** Only the command line reads this. */
  quiet?: boolean | undefined;
  /** Only the command line reads this. */
  verbose?: boolean | undefined;
}

/** One target, or several. */
export type Config = Options | readonly Options[];

/** How a run behaves. None of it changes the output. */
export interface Controls {
  onProgress?: ((progress: Progress) => void) | undefined;
  /** The most threads to compress on; 0 keeps to the calling one. @default one a core, up to 8 */
  workers?: number | undefined;
  /** Receives the module, piece by piece, when `out` is `"-"`. */
  write?: ((chunk: Uint8Array) => void | Promise<void>) | undefined;
}
