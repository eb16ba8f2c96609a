// Reads every file once, before anything is written, into a table of what each holds.
import type { Bytes } from "../../../templates/types.ts";
import { type Description, describeContent } from "../../base/content.ts";
import { quote } from "../../base/errors.ts";
import { sha256 } from "../../base/hash.ts";
import { createLimitCounter } from "../../base/limits.ts";
import { createYielder } from "../../base/waiting.ts";
import type { FileAsset } from "../../forms/asset.ts";
import { type Finding, problemOfContent } from "../scan/file-warnings.ts";

export interface ContentTable {
  /** The files whose contents look wrong. */
  findings: Finding[];
  describe(file: FileAsset): Description;
  /** The bytes that were hashed. It throws `ChangedFile` if the file no longer holds them. */
  read(file: FileAsset): Bytes;
}

/** A file was edited between two reads of one run. */
export class ChangedFile extends Error {
  readonly file: FileAsset;

  constructor(file: FileAsset) {
    super(`${quote(file.origin)} changed while it was read`);
    this.file = file;
  }
}

/** A later run only hashes most files. Reading them all into one buffer saves it over a tenth. */
const SCRATCH_BYTES = 16 * 2 ** 20;
/** Opening a small file again would cost as much as compressing it, so these stay in memory. */
const HELD_FILE_BYTES = 2 ** 15;
const MOST_HELD_BYTES = 48 * 2 ** 20;

export async function readTable(files: FileAsset[]): Promise<ContentTable> {
  const rows = new Map<FileAsset, { description: Description; held: Buffer | undefined }>();
  const findings: Finding[] = [];
  const scratch = new Uint8Array(SCRATCH_BYTES);
  // Files may have grown since the scan.
  const countEntry = createLimitCounter();
  const maybeYield = createYielder();
  let heldBytes = 0;
  for (const file of files) {
    const bytes = file.read(scratch);
    countEntry(file.origin, 0, bytes.length);
    const isHeld = bytes.length < HELD_FILE_BYTES && heldBytes < MOST_HELD_BYTES;
    if (isHeld) heldBytes += bytes.length;
    rows.set(file, {
      description: describeContent(file.path, bytes),
      held: isHeld ? Buffer.from(bytes) : undefined,
    });
    const problem = problemOfContent(file, bytes);
    if (problem) findings.push({ file, problem });
    await maybeYield();
  }

  function rowOf(file: FileAsset) {
    const row = rows.get(file);
    if (!row) throw new Error(`${quote(file.origin)} has not been read`);
    return row;
  }
  return {
    findings,
    describe: (file) => rowOf(file).description,
    read(file) {
      const { description, held } = rowOf(file);
      if (held) return new Uint8Array(held);
      const bytes = file.read();
      if (sha256(bytes) !== description.sha256) throw new ChangedFile(file);
      return bytes;
    },
  };
}
