// The statement after the entries that ties a module to its sidecar, with its writer and its reader:
//
//     const sidecarFile = {"name":"assets.gen.ts.bin","id":"<32 hex digits>"};
import path from "node:path";
import { tryOrUndefined } from "../../../templates/host.ts";
import type { Cursor } from "../../format/cursor.ts";
import { literal } from "../../format/escape.ts";
import { withPrettierIgnore } from "../../format/statements.ts";

export interface SidecarIdentity {
  /** The sidecar's file name. */
  name: string;
  /** A digest of the payloads, with which the sidecar ends. */
  id: string;
}

export const ID_LENGTH = 32;

export function renderIdentity({ name, id }: SidecarIdentity): string {
  return withPrettierIgnore(`const sidecarFile = ${literal({ name, id })};`);
}

const statement = new RegExp(
  `^const sidecarFile = \\{"name":(".+"),"id":"([\\da-f]{${ID_LENGTH}})"\\};?$`,
);

export function parseIdentity(cursor: Cursor): SidecarIdentity {
  let line = cursor.line();
  while (line === "" || line?.startsWith("//")) line = cursor.line();
  const [, quoted = "", id] = statement.exec(line ?? "") ?? [];
  const name: unknown = tryOrUndefined(() => JSON.parse(quoted));
  // The sidecar cannot lie outside the module's folder.
  const isValid = id && typeof name === "string" && name === path.basename(name);
  return isValid ? { name, id } : cursor.fail("the name of the sidecar is missing");
}
