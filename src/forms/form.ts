// What the generator and a form of module know of each other.
import type { Entry } from "../../templates/embedded.ts";
import type { Bytes } from "../../templates/types.ts";
import type { Description } from "../base/content.ts";
import type { Feature } from "../format/exports.ts";
import type { Output } from "../format/output.ts";
import type { SealedPayload } from "../format/payload.ts";
import type { Recipe } from "../format/recipe.ts";
import type { Locator } from "../select/locator.ts";
import type { Rules } from "../select/rules.ts";
import type { Asset, FileAsset } from "./asset.ts";
import type { ModuleOptions } from "./options.ts";

export interface Form {
  isRequested(options: ModuleOptions): boolean;
  /** Why it cannot be written with these options, as in "--a does this, so it cannot go with --b". */
  optionConflict?(request: RequestedOptions): string | undefined;
  /** The options that decide how files are stored. `--check` compares them with the old module's. */
  settings(target: Target): string;
  /**
   * How the module holds the files' bytes: `payloads` come from `Contents.pack`, `literals` are
   * written uncompressed from `Contents.read`, and `none` holds no contents.
   */
  storage: "payloads" | "literals" | "none";
  /** The size that `bytes` of payload take in the output, if they take more than that. */
  encodedSize?(bytes: number): number;
  /** A lower bound on the module's size, so that a hopeless run stops before it reads a file. */
  leastSize?(target: Target, files: FileAsset[]): number;
  /** What to do about a module that is too large. */
  sizeRemedy: string;
  write(context: WriteContext): Promise<Written>;
}

export interface RequestedOptions {
  options: ModuleOptions;
  hasHooks: boolean;
  hasFileSystemInput: boolean;
}

/** One module to write: its options, checked and with defaults filled in. */
export interface Target {
  options: ModuleOptions;
  rules: Rules;
  recipe: Recipe;
  output: Output;
  name: string;
  features: Feature[];
}

export interface WriteContext {
  target: Target;
  /** Sorted by path. */
  assets: Asset[];
  /** The inputs, each with the directory names that it lands under. */
  sources: { locator: Partial<Locator>; at: string[] }[];
  contents: Contents;
  /**
   * Opens a draft of the new contents of `path`. No file is replaced until `Form.write` has
   * finished.
   */
  open(path: string): DraftFile;
}

/** The contents of the files, which have all been read and hashed once. */
export interface Contents {
  describe(file: FileAsset): Description;
  /** The bytes that were hashed, in an array that nothing else holds. */
  read(file: FileAsset): Bytes;
  /**
   * Returns a function that gives the verified payload of a source. Ask for each source once and in
   * the order of `sources`, and keep no payload: its memory may be freed when the next is asked for.
   */
  pack(sources: PayloadSource[]): (source: PayloadSource) => Promise<Packed>;
  /** Moves the progress on, for bytes that are written without `pack`. */
  advance(bytes: number): Promise<void> | undefined;
}

/** Bytes to store as one payload. */
export interface PayloadSource {
  sha256: string;
  size: number;
  recipe: Recipe;
  /** The file to name in an error. */
  origin: string;
  read(): Bytes;
}

export interface Packed extends SealedPayload {
  /** The payload was kept from the old module. */
  reused: boolean;
}

export interface DraftFile {
  path: string;
  size: number;
  /** The temporary file that holds the contents. There is none while they equal the old file. */
  staged: string | undefined;
  /** Takes code as ASCII strings, and the contents of assets as bytes. */
  write(pieces: Iterable<string | Uint8Array>): void;
  end(): void;
}

/** How a module holds one asset. */
export interface Placement {
  asset: Asset;
  entry: Entry;
  /** The payload bytes that it adds, before base64. */
  storedSize: number;
  /** The earlier file whose payload it shares. */
  duplicateOf?: string | undefined;
  reused: boolean;
}

export interface Written {
  module: DraftFile;
  placements: Placement[];
  warnings?: string[];
  /** Runs just before a changed module and its parts are replaced, one by one. */
  beforeReplacing?(replaceModule: (text: Iterable<string>) => void): void;
}
