/** @ts-ignore: it is `any` in a project without Node's types. */
export type NodeFs = typeof import("node:fs");

export interface DirectoryOptions {
  /** The folder that holds the copies. @default "embed-assets" in the user's cache */
  cacheDir?: string | undefined;
}
