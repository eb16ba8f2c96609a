// Each piece of code that a generated file can hold has a revision, and the file's header gives the
// highest among its pieces. An upgrade therefore leaves a file alone unless one of its pieces changed.

export type Piece =
  | "plain"
  | "api"
  | "dev"
  | "filesystem"
  | "literals"
  | "inflater"
  | "solid"
  | "part"
  | "importedParts"
  | "lazyParts"
  | "sidecar"
  | "openSidecar"
  | "http"
  | "node";

/**
 * When a piece changes, give it a number that is higher than every released one in this table.
 * Otherwise a file with another, higher piece would change without a new revision.
 */
export const REVISIONS: Record<Piece, number> = {
  plain: 6,
  /** The types and exports of a filesystem, in a module and in its declaration file. */
  api: 6,
  dev: 6,
  filesystem: 7,
  /** Reading payloads from base64 in the module, or in parts that it imports. */
  literals: 7,
  inflater: 7,
  solid: 7,
  /** A part of a split module. Its index has one of the next two pieces. */
  part: 6,
  importedParts: 7,
  lazyParts: 7,
  sidecar: 7,
  /** The export of that name, which a dev module may have too. */
  openSidecar: 7,
  http: 7,
  node: 7,
};

export function highestRevision(pieces: Piece[]): number {
  return Math.max(...pieces.map((it) => REVISIONS[it]));
}
