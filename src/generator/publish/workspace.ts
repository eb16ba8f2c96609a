import { createReadStream, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { realLocation } from "../../base/disk-paths.ts";
import { toPathError } from "../../base/errors.ts";
import { listIfPresent, randomTag, removeIfEmpty, sweepTemporaries } from "../../base/temporary.ts";
import { retryWhileLocked, unlessStalled } from "../../base/waiting.ts";
import { PART_FILE, partsLocation } from "../../format/output.ts";
import type { Written } from "../../forms/form.ts";
import type { Plan } from "../options/plan.ts";
import type { Controls } from "../options/types.ts";
import { Draft } from "./draft.ts";
import { withFolderLock } from "./lock.ts";
import { checkReplaceable, isPart } from "./ownership.ts";

const partFileName = new RegExp(`^${PART_FILE}$`);

/** All the files that one run may replace. None changes before `publish`. */
export class Workspace {
  readonly drafts: Draft[] = [];
  readonly #plan: Plan;

  constructor(plan: Plan) {
    this.#plan = plan;
  }

  readonly open = (file: string): Draft => {
    const { check, dryRun } = this.#plan.options;
    // Standard output is staged too, so that a failed run prints nothing.
    const target = file === "-" ? path.join(tmpdir(), randomTag()) : file;
    checkReplaceable(target, this.#plan.options);
    const draft = new Draft(
      target,
      check || dryRun ? "compare" : "stage",
      this.#plan.form.sizeRemedy,
    );
    this.drafts.push(draft);
    return draft;
  };

  /** Parts that an earlier run wrote and this one does not need. */
  #staleParts(): string[] {
    const folder = partsLocation(this.#plan.output);
    const current = new Set(this.drafts.map((draft) => draft.path));
    return listIfPresent(folder)
      .filter((name) => partFileName.test(name))
      .map((name) => path.join(folder, name))
      .filter((file) => !current.has(file) && isPart(file));
  }

  #replaceAtOnce(file: string, text: Iterable<string>): void {
    const draft = new Draft(file, "stage", this.#plan.form.sizeRemedy);
    try {
      draft.write(text);
      draft.commit();
    } finally {
      draft.dispose();
    }
  }

  #replaceFiles({ module, beforeReplacing }: Written): "written" | "overtaken" {
    if (this.drafts.some((draft) => draft.isOvertaken())) return "overtaken";
    if (module.staged) beforeReplacing?.((text) => this.#replaceAtOnce(module.path, text));
    for (const draft of this.drafts) if (draft !== module) draft.commit();
    this.drafts.find((draft) => draft === module)?.commit();
    const stale = this.#staleParts();
    for (const file of stale) retryWhileLocked(() => rmSync(file, { force: true }));
    if (stale.length > 0) removeIfEmpty(partsLocation(this.#plan.output));
    return "written";
  }

  /**
   * Replaces the files, the module last. `overtaken` means that another run changed files which
   * this one counted on, so that it has replaced nothing and has to start again.
   */
  async publish(written: Written): Promise<"written" | "unchanged" | "overtaken"> {
    const dir = path.dirname(realLocation(this.#plan.output.path));
    for (const folder of [dir, partsLocation(this.#plan.output)]) sweepTemporaries(folder);
    if (this.staleFiles().length === 0) return "unchanged";
    return withFolderLock(dir, () => this.#replaceFiles(written)).catch((cause) => {
      throw toPathError("OUTPUT", this.#plan.output.path, cause);
    });
  }

  /** The files that publishing would write or remove. */
  staleFiles(): string[] {
    return [
      ...this.drafts.flatMap((draft) => (draft.isChanged ? draft.path : [])),
      ...this.#staleParts(),
    ];
  }

  async print({ module }: Written, write: Controls["write"]): Promise<void> {
    try {
      for await (const chunk of createReadStream(module.staged ?? module.path))
        await unlessStalled(write?.(chunk));
    } catch (cause) {
      throw toPathError("OUTPUT", "-", cause);
    }
  }

  dispose(): void {
    for (const draft of this.drafts) draft.dispose();
    for (const draft of this.drafts.toReversed()) draft.removeEmptyFolders();
  }
}
