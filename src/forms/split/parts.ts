import zlib from "node:zlib";
import type { Entry } from "../../../templates/embedded.ts";
import { FOOTER, renderHeader } from "../../format/header.ts";
import { needsTsNocheck } from "../../format/output.ts";
import { base64Size, payloadBytes, type SealedPayload } from "../../format/payload.ts";
import { withPrettierIgnore } from "../../format/statements.ts";
import { ENTRIES_END, renderEntriesStart, renderRecord } from "../filesystem/records.ts";
import type { DraftFile, WriteContext } from "../form.ts";
import { partPath, partRedirect } from "./part-files.ts";

export interface Part {
  name: string;
  draft: DraftFile;
}

/**
 * A payload's part follows from its path alone, so editing, adding or removing a file moves no
 * other. With 64 buckets, the largest input allowed comes to about 22 MB a part.
 */
const BUCKETS = 64;
/** A bucket overflows into another part rather than pass the size at which git hosts warn. */
const PART_BYTES = 48e6;

/** Spreads payloads over parts. `exportKeyword` starts the statement that exports a part's entries. */
export function createPartWriter(
  { target: { output }, open }: WriteContext,
  exportKeyword: string,
): {
  add(path: string, entry: Entry, payload: SealedPayload, duplicates: number): Part;
  finish(): Part[];
} {
  const buckets = new Map<string, Part[]>();

  function startPart(name: string): Part {
    const draft = open(partPath(output, name));
    draft.write([
      renderHeader("part", { tsNocheck: needsTsNocheck(output) }),
      renderEntriesStart(output, "Record<string, object>"),
    ]);
    return { name, draft };
  }

  function endPart({ name, draft }: Part): void {
    draft.write([ENTRIES_END, withPrettierIgnore(`${exportKeyword} entries;`), FOOTER]);
    draft.end();
    for (const redirect of partRedirect(output, name)) {
      const redirectDraft = open(redirect.path);
      redirectDraft.write([redirect.text]);
      redirectDraft.end();
    }
  }

  return {
    add(assetPath, entry, payload, duplicates) {
      const bucket = (zlib.crc32(assetPath) % BUCKETS).toString(16).padStart(2, "0");
      const parts = buckets.get(bucket) ?? [];
      const size = base64Size(payloadBytes(payload));
      let part = parts.at(-1);
      if (!part || part.draft.size + size > PART_BYTES) {
        if (part) endPart(part);
        part = startPart(part ? `${bucket}-${parts.length}` : bucket);
        buckets.set(bucket, [...parts, part]);
      }
      part.draft.write(renderRecord(assetPath, entry, payload, duplicates));
      return part;
    },
    finish() {
      for (const parts of buckets.values()) parts.slice(-1).forEach(endPart);
      return [...buckets.keys()].sort().flatMap((bucket) => buckets.get(bucket) ?? []);
    },
  };
}
