import type { OneOrMore } from "../base/validate.ts";
import type { Selection } from "../select/rules.ts";

/** The options that choose a form, or that a form writes into its module. */
export interface ModuleOptions extends Selection {
  /** `.ts`, `.mts`, `.cts`, `.js`, `.mjs` or `.cjs`. @default "assets.gen.ts" */
  out?: string | undefined;
  /** Accept an input that selects no file. @default false */
  allowEmpty?: boolean | undefined;
  /** Leave out what `.gitignore` files exclude. @default false */
  gitignore?: boolean | undefined;
  /** `"lf"` turns each CRLF in a text file into LF. @default "preserve" */
  eol?: "preserve" | "lf" | undefined;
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
  /** Also keep a brotli copy where it is smaller. @default false */
  brotli?: boolean | undefined;
  /** Also export `createHandler`, `createMiddleware` and `fingerprint`. @default false */
  http?: boolean | undefined;
  /** Also export `toNodeFs` and `toDirectory`. @default false */
  node?: boolean | undefined;
  /** Write strings and bytes by path, with no filesystem and no compression. @default false */
  plain?: boolean | undefined;
  /** Under `plain`, also export each file under its path, which needs ES2022. @default true */
  pathExports?: boolean | undefined;
  /** Under `plain`, start each key with a slash, as in `/001.sql`. @default true */
  leadingSlash?: boolean | undefined;
  /** Compress files under 32 kB together, in blocks. @default false */
  solid?: boolean | undefined;
  /** Put the files' contents in a folder of modules beside the output. @default false */
  split?: boolean | undefined;
  /** Put the files' contents in one binary file beside the output, to be read on demand. @default false */
  sidecar?: boolean | undefined;
  /** Write a module that reads from disk on each call. @default false */
  dev?: boolean | undefined;
}
