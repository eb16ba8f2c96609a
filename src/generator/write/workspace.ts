import {
  copyFileSync,
  createReadStream,
  linkSync,
  lstatSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { realLocation } from "../../base/disk-paths.ts";
import { attempt, pathError } from "../../base/errors.ts";
import { listIfPresent, randomTag, removeIfEmpty, sweepTemporaries } from "../../base/temporary.ts";
import { isPartFile } from "../../format/layout.ts";
import { type Output, partsLocation } from "../../format/output.ts";
import { partPath, partRedirect } from "../../format/part-files.ts";
import { generatedKind } from "../../format/reader.ts";
import type { Controls, Options } from "../options/types.ts";
import { Draft, type DraftMode } from "./draft.ts";

export interface Part {
  name: string;
  draft: Draft;
}

export interface Emitted {
  module: Draft;
  parts: Part[];
  /** The split module again, importing each part under the name given for it. */
  renderIndex?: (nameOf: (part: Part) => string) => Iterable<string>;
}

function checkReplaceable(file: string, force: boolean | undefined): void {
  const stats = attempt("OUTPUT", file, () => statSync(file, { throwIfNoEntry: false }));
  if (stats && !stats.isFile()) {
    throw pathError("OUTPUT", file, "is not a file. Choose another --out.");
  }
  if (!stats?.size || force || generatedKind(file)) return;
  const problem = "was not written by embed-assets. Choose another --out, or pass --force.";
  throw pathError("OUTPUT", file, problem);
}

function linkOrCopy(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch {
    copyFileSync(from, to);
  }
}

/** All the files that one run may replace. None changes before `publish`. */
export class Workspace {
  readonly drafts: Draft[] = [];
  readonly #output: Output;
  readonly #mode: DraftMode;
  readonly #replacesAnything: boolean;

  constructor(output: Output, { check, dryRun, force }: Options) {
    this.#output = output;
    this.#mode = check || dryRun ? "compare" : "stage";
    this.#replacesAnything = Boolean(force || check);
  }

  readonly open = (file: string): Draft => {
    // Standard output is staged too, so that a failed run prints nothing.
    const target = file === "-" ? path.join(tmpdir(), randomTag()) : file;
    checkReplaceable(target, this.#replacesAnything);
    const draft = new Draft(target, this.#mode);
    this.drafts.push(draft);
    return draft;
  };

  /** Parts that an earlier run wrote and this one does not need. */
  staleParts(): string[] {
    const folder = partsLocation(this.#output);
    const current = new Set(this.drafts.map((draft) => draft.path));
    return listIfPresent(folder)
      .filter(isPartFile)
      .map((name) => path.join(folder, name))
      .filter(
        (file) => !current.has(file) && lstatSync(file).isFile() && generatedKind(file) === "part",
      );
  }

  /**
   * Parts keep their names, so the module and its parts cannot all be replaced in one rename.
   * Meanwhile the module imports the new parts under tagged names, and is whole at every moment.
   */
  #bridge({ module, parts, renderIndex }: Emitted): void {
    const isReplaced = (draft: Draft) =>
      draft.staged && statSync(draft.path, { throwIfNoEntry: false });
    if (!renderIndex || !module.isChanged || !parts.some(({ draft }) => isReplaced(draft))) return;
    const tag = randomTag();
    for (const { name, draft } of parts) {
      if (!draft.staged) continue;
      linkOrCopy(draft.staged, partPath(this.#output, `${name}.${tag}`));
      for (const it of partRedirect(this.#output, `${name}.${tag}`)) {
        writeFileSync(it.path, it.text);
      }
    }
    const bridge = new Draft(module.path, "stage");
    try {
      bridge.write(renderIndex(({ name, draft }) => (draft.staged ? `${name}.${tag}` : name)));
      bridge.commit();
    } finally {
      bridge.dispose();
    }
  }

  /** Replaces the files, the module last. Returns whether anything changed. */
  publish(emitted: Emitted): boolean {
    const folder = partsLocation(this.#output);
    return attempt("OUTPUT", this.#output.path, () => {
      this.#bridge(emitted);
      for (const draft of this.drafts) if (draft !== emitted.module) draft.commit();
      emitted.module.commit();

      const stale = this.staleParts();
      for (const file of stale) rmSync(file);
      sweepTemporaries(path.dirname(realLocation(this.#output.path)));
      sweepTemporaries(folder);
      if (stale.length > 0) removeIfEmpty(folder);
      return stale.length > 0 || this.drafts.some((draft) => draft.isChanged);
    });
  }

  async print({ module }: Emitted, write: Controls["write"]): Promise<void> {
    for await (const chunk of createReadStream(module.staged ?? module.path)) await write?.(chunk);
  }

  dispose(): void {
    for (const draft of this.drafts) draft.dispose();
    for (const draft of this.drafts.toReversed()) draft.removeEmptyFolders();
  }
}
