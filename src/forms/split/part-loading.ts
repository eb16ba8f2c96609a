import type { Entry } from "../../../templates/embedded.ts";
import type { Output } from "../../format/output.ts";
import type { Payload } from "../../format/payload.ts";
import type { Piece } from "../../format/revisions.ts";
import type { Code } from "../api.ts";
import type { Naming } from "./bridge.ts";
import type { Part } from "./parts.ts";

/** How an index reaches its parts. */
export interface PartLoading {
  format: number;
  pieces: Piece[];
  /** Starts the statement that exports a part's entries. */
  exportKeyword: string;
  /** The index's entry for a file whose payload is in `part`. */
  ownerEntry(entry: Entry, part: Part, payload: Payload): Entry;
  renderImports(output: Output, parts: Part[], nameOf: Naming): string;
  /** Defines `readStored`, which reads payloads from the parts. */
  renderStorage(output: Output, parts: Part[], nameOf: Naming): Code;
}

export function bindingOf(part: Part): string {
  return `part${part.name.replace("-", "_")}`;
}

/** The inside of a list with an item on each line, so that branches which each add one can merge. */
export function renderItems(items: string[]): string {
  return items.map((it) => `\n  ${it},`).join("") + (items.length > 0 ? "\n" : "");
}
