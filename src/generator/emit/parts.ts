import zlib from "node:zlib";
import type { Entry } from "../../../templates/embedded.ts";
import { renderHeader } from "../../format/header.ts";
import { ENTRIES_END, guarded, renderEntriesStart } from "../../format/layout.ts";
import type { Output } from "../../format/output.ts";
import { needsUnchecking } from "../../format/output.ts";
import { partPath, partRedirect } from "../../format/part-files.ts";
import { payloadBytes, renderRecord, type SealedPayload } from "../../format/records.ts";
import type { Draft } from "../write/draft.ts";
import type { Part } from "../write/workspace.ts";

/**
 * A payload's part follows from its path alone, so editing, adding or removing a file moves no
 * other. With 64 of them, the largest input allowed comes to about 22 MB a part.
 */
const BUCKETS = 64;
/** A bucket overflows into another part rather than pass the size at which git hosts warn. */
const PART_BYTES = 48e6;

export function createPartWriter(
  output: Output,
  openDraft: (path: string) => Draft,
): { add(path: string, entry: Entry, payload: SealedPayload): Part; finish(): Part[] } {
  const buckets = new Map<string, Part[]>();

  function startPart(name: string): Part {
    const draft = openDraft(partPath(output, name));
    draft.write([
      renderHeader("part", { isUnchecked: needsUnchecking(output) }),
      renderEntriesStart(output, "Record<string, object>"),
    ]);
    return { name, draft };
  }

  function endPart({ name, draft }: Part): void {
    const exported = output.extension === ".cjs" ? "module.exports =" : "export default";
    draft.write([`${ENTRIES_END}\n`, guarded(`${exported} entries;`)]);
    draft.end();
    for (const redirect of partRedirect(output, name)) {
      const redirectDraft = openDraft(redirect.path);
      redirectDraft.write([redirect.text]);
      redirectDraft.end();
    }
  }

  return {
    add(assetPath, entry, payload) {
      const bucket = (zlib.crc32(assetPath) % BUCKETS).toString(16).padStart(2, "0");
      const parts = buckets.get(bucket) ?? [];
      const size = (payloadBytes(payload) * 4) / 3;
      let part = parts.at(-1);
      if (!part || part.draft.size + size > PART_BYTES) {
        if (part) endPart(part);
        part = startPart(part ? `${bucket}-${parts.length}` : bucket);
        buckets.set(bucket, [...parts, part]);
      }
      part.draft.write(renderRecord(assetPath, entry, payload));
      return part;
    },
    finish() {
      for (const parts of buckets.values()) parts.slice(-1).forEach(endPart);
      return [...buckets.keys()].sort().flatMap((bucket) => buckets.get(bucket) ?? []);
    },
  };
}
