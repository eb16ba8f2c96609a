import type { Bytes, FileSystem } from "../../../templates/types.ts";
import type { OneOrMore } from "../../base/validate.ts";
import type { ModuleOptions } from "../../forms/options.ts";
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
export interface Options extends ModuleOptions {
  input?: OneOrMore<Input> | undefined;
  /** Inputs to put under a directory each: `{ docs: "./manual" }` or `["docs=./manual"]`. */
  mount?: Readonly<Record<string, Input>> | OneOrMore<string> | undefined;
  /** A directory to put everything under. */
  prefix?: string | undefined;
  /** A budget for the output: bytes, or text such as `"1.5 MB"`. */
  maxSize?: string | number | undefined;
  /** Write nothing, and report whether the output is current. @default false */
  check?: boolean | undefined;
  /** Write nothing, and report what would be embedded. @default false */
  dryRun?: boolean | undefined;
  /** Fail, and replace nothing, if there is any warning. @default false */
  errorOnWarnings?: boolean | undefined;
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
