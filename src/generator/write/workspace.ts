import { copyFileSync, createReadStream, linkSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { realLocation } from "../../base/disk-paths.ts";
import { explain } from "../../base/errors.ts";
import {
  listIfPresent,
  randomTag,
  removeIfEmpty,
  removeTemporary,
  sweepTemporaries,
} from "../../base/temporary.ts";
import { patiently } from "../../base/waiting.ts";
import { isPartFile } from "../../format/layout.ts";
import { type Output, partsLocation } from "../../format/output.ts";
import { partPath, partRedirect } from "../../format/part-files.ts";
import type { Controls, Options } from "../options/types.ts";
import { Draft } from "./draft.ts";
import { exclusively } from "./lock.ts";
import { checkReplaceable, isPart } from "./ownership.ts";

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
  readonly #options: Options;
  readonly #ifTooLarge: string;

  constructor(output: Output, options: Options, ifTooLarge: string) {
    this.#ifTooLarge = ifTooLarge;
    this.#output = output;
    this.#options = options;
  }

  readonly open = (file: string): Draft => {
    const { check, dryRun } = this.#options;
    // Standard output is staged too, so that a failed run prints nothing.
    const target = file === "-" ? path.join(tmpdir(), randomTag()) : file;
    checkReplaceable(target, this.#options);
    const draft = new Draft(target, check || dryRun ? "compare" : "stage", this.#ifTooLarge);
    this.drafts.push(draft);
    return draft;
  };

  /** Parts that an earlier run wrote and this one does not need. */
  #staleParts(): string[] {
    const folder = partsLocation(this.#output);
    const current = new Set(this.drafts.map((draft) => draft.path));
    return listIfPresent(folder)
      .filter(isPartFile)
      .map((name) => path.join(folder, name))
      .filter((file) => !current.has(file) && isPart(file));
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
    const tagged: string[] = [];
    const bridge = new Draft(module.path, "stage", this.#ifTooLarge);
    try {
      for (const { name, draft } of parts) {
        if (!draft.staged) continue;
        const file = partPath(this.#output, `${name}.${tag}`);
        const redirects = partRedirect(this.#output, `${name}.${tag}`);
        tagged.push(file, ...redirects.map((it) => it.path));
        linkOrCopy(draft.staged, file);
        for (const it of redirects) writeFileSync(it.path, it.text);
      }
      bridge.write(renderIndex(({ name, draft }) => (draft.staged ? `${name}.${tag}` : name)));
      bridge.commit();
    } catch (error) {
      tagged.forEach(removeTemporary);
      throw error;
    } finally {
      bridge.dispose();
    }
  }

  #replaceFiles(emitted: Emitted): "written" | "overtaken" {
    if (this.drafts.some((draft) => draft.isOvertaken())) return "overtaken";
    this.#bridge(emitted);
    for (const draft of this.drafts) if (draft !== emitted.module) draft.commit();
    emitted.module.commit();
    const stale = this.#staleParts();
    for (const file of stale) patiently(() => rmSync(file, { force: true }));
    if (stale.length > 0) removeIfEmpty(partsLocation(this.#output));
    return "written";
  }

  /**
   * Replaces the files, the module last. `overtaken` means that another run changed files which
   * this one counted on, so that it has replaced nothing and has to start again.
   */
  async publish(emitted: Emitted): Promise<"written" | "unchanged" | "overtaken"> {
    const dir = path.dirname(realLocation(this.#output.path));
    for (const folder of [dir, partsLocation(this.#output)]) sweepTemporaries(folder);
    if (this.staleFiles().length === 0) return "unchanged";
    return exclusively(dir, () => this.#replaceFiles(emitted)).catch((cause) => {
      throw explain("OUTPUT", this.#output.path, cause);
    });
  }

  /** The files that publishing would write or remove. */
  staleFiles(): string[] {
    return [
      ...this.drafts.flatMap((draft) => (draft.isChanged ? draft.path : [])),
      ...this.#staleParts(),
    ];
  }

  async print({ module }: Emitted, write: Controls["write"]): Promise<void> {
    try {
      for await (const chunk of createReadStream(module.staged ?? module.path))
        await write?.(chunk);
    } catch (cause) {
      throw explain("OUTPUT", "-", cause);
    }
  }

  dispose(): void {
    for (const draft of this.drafts) draft.dispose();
    for (const draft of this.drafts.toReversed()) draft.removeEmptyFolders();
  }
}
