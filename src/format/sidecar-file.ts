// Where a module's sidecar lies, and how to tell one from any other file.
import { statSync } from "node:fs";
import { tryOrUndefined } from "../../templates/host.ts";
import { sidecarMark } from "../../templates/sidecar/layout.ts";
import { isMissing } from "../base/errors.ts";
import { type Cursor, withCursor } from "./cursor.ts";

export const SIDECAR_EXTENSION = ".bin";

/** `module` has to be a real path: an output that is a link is imported from where the link leads. */
export function sidecarPathOf(module: string): string {
  return module + SIDECAR_EXTENSION;
}

export function hasSidecarMark(cursor: Cursor): boolean {
  return Buffer.from(sidecarMark).equals(cursor.bytesAt(0, sidecarMark.length));
}

/** A file that is missing or unreadable is not known to be one. */
export function isSidecar(file: string): boolean {
  return (
    tryOrUndefined(
      () => statSync(file, { throwIfNoEntry: false }) && withCursor(file, hasSidecarMark),
    ) ?? false
  );
}

/** Another run may have just removed its sidecar, and then no file of the user's is there either. */
export function isSidecarOrGone(file: string): boolean {
  try {
    return withCursor(file, hasSidecarMark);
  } catch (error) {
    return error instanceof Error && isMissing(error.cause);
  }
}
