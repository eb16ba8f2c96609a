import { createReadStream, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { realLocation } from "../../base/disk-paths.ts";
import { quote, toPathError } from "../../base/errors.ts";
import { randomTag, removeIfEmpty, sweepTemporaries } from "../../base/temporary.ts";
import { retryWhileLocked, unlessStalled } from "../../base/waiting.ts";
import { isInPlace, type OutputPlace, placesOf } from "../../format/output-places.ts";
import type { Written } from "../../forms/form.ts";
import type { Plan } from "../options/plan.ts";
import type { Controls } from "../options/types.ts";
import { Draft } from "./draft.ts";
import { withFolderLock } from "./lock.ts";
import { checkReplaceable } from "./ownership.ts";

/** All the files that one run may replace. None changes before `publish`. */
export class Workspace {
  readonly drafts: Draft[] = [];
  /** The drafts that count towards the output's size. */
  readonly assetDrafts: Draft[] = [];
  readonly #plan: Plan;
  readonly #places: ReturnType<typeof placesOf>;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#places = placesOf(plan.output);
  }

  readonly open = (file: string): Draft => {
    const { options, sizeRemedy } = this.#plan;
    const place = this.#places.find((it) => isInPlace(it, file));
    if (!place) throw new Error(`${quote(file)} is not in the output's list of places`);
    // Standard output is staged too, so that a failed run prints nothing.
    const target = file === "-" ? path.join(tmpdir(), randomTag()) : file;
    checkReplaceable(target, place, options);
    const mode = options.check || options.dryRun ? "compare" : "stage";
    const draft = new Draft(target, mode, place.isBinary ? "binary" : { sizeRemedy });
    this.drafts.push(draft);
    if (place.holdsAssets(file)) this.assetDrafts.push(draft);
    return draft;
  };

  /** The files that an earlier run wrote in `place`, and that this one does not need. */
  #leftoversIn(place: OutputPlace): string[] {
    return place.removable(new Set(this.drafts.map((draft) => draft.path)));
  }

  #removeLeftovers(place: OutputPlace): void {
    const leftovers = this.#leftoversIn(place);
    for (const file of leftovers) retryWhileLocked(() => rmSync(file, { force: true }));
    if (place.isFolder && leftovers.length > 0) removeIfEmpty(place.path);
  }

  #replaceAtOnce(file: string, text: Iterable<string>): void {
    const draft = new Draft(file, "stage", { sizeRemedy: this.#plan.sizeRemedy });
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
    for (const place of this.#places) this.#removeLeftovers(place);
    return "written";
  }

  /**
   * Replaces the files, the module last. `overtaken` means that another run changed files which
   * this one counted on, so that it has replaced nothing and has to start again.
   */
  async publish(written: Written): Promise<"written" | "unchanged" | "overtaken"> {
    const dir = path.dirname(realLocation(this.#plan.output.path));
    sweepTemporaries(dir);
    for (const place of this.#places) if (place.isFolder) sweepTemporaries(place.path);
    if (this.staleFiles().length === 0) return "unchanged";
    return withFolderLock(dir, () => this.#replaceFiles(written)).catch((cause) => {
      throw toPathError("OUTPUT", this.#plan.output.path, cause);
    });
  }

  /** The files that publishing would write or remove. */
  staleFiles(): string[] {
    return [
      ...this.drafts.flatMap((draft) => (draft.isChanged ? draft.path : [])),
      ...this.#places.flatMap((place) => this.#leftoversIn(place)),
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
