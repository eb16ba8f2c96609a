// What a module exports beside its filesystem. `--name` may be none of these.
import type { Piece } from "./revisions.ts";

export const TYPE_EXPORTS: string[] = [
  "AssetPath",
  "Bytes",
  "EmbeddedFileSystem",
  "FileHandle",
  "FileSystem",
  "Stats",
];

/** Code that a module holds only on request. */
export interface Feature {
  piece: Piece;
  /** The functions that it exports, each with the template that defines it. */
  functions: Record<string, string>;
  types: string[];
  typesTemplate: string;
}

export const FEATURES: Record<"http" | "node" | "sidecar", Feature> = {
  http: {
    piece: "http",
    functions: {
      createHandler: "http/adapters",
      createMiddleware: "http/adapters",
      fingerprint: "http/urls",
    },
    types: ["HandlerOptions", "Middleware"],
    typesTemplate: "http/types",
  },
  node: {
    piece: "node",
    functions: { toNodeFs: "node/node-fs", toDirectory: "node/directory" },
    types: ["DirectoryOptions", "NodeFs"],
    typesTemplate: "node/types",
  },
  sidecar: {
    piece: "openSidecar",
    functions: { openSidecar: "sidecar/open" },
    types: [],
    typesTemplate: "sidecar/types",
  },
};

export function exportedNames({ functions, types }: Feature): string[] {
  return [...Object.keys(functions), ...types];
}
