// The state of a build, and the steps that each plugin connects to its bundler's hooks:
//
//   start        generates the ordinary targets, for the bundle to import
//   afterWrite   tries the `after` targets early, so that later plugins can use their modules
//   finish       at the bundler's last hook, generates the `after` targets and reports their errors
//
// What a framework writes later still is left to exit.ts.
import { quote } from "../base/errors.ts";
import { listChanges, takeSnapshot } from "../generator/snapshot.ts";
import { forgetAtExit, updateAtExit } from "./exit.ts";
import { mayEmbed } from "./locate.ts";
import type { Log, Outcome } from "./outcome.ts";
import { type Run, TargetGroup } from "./target-group.ts";
import type { PluginOptions } from "./targets.ts";

/**
 * The builds of this process that have not yet written their bundle. SvelteKit 2 runs its client
 * build inside its server build, with a second copy of the plugin, and only the outer one ends last.
 */
const bundling = new Set<Build>();

/** What a bundler has just written. */
interface Output {
  /** Its folder. With none, the bundler or its plugins may have written anywhere. */
  dir?: string;
  /** More outputs of the same bundle are to come. */
  hasMore?: boolean;
  /** The bundler has left the files to a later plugin or to the script, which need not write them. */
  isInMemory?: boolean;
}

export class Build {
  readonly before: TargetGroup;
  readonly after: TargetGroup;
  /** The environments or compilers that have yet to finish. The last of them ends the build. */
  readonly awaited: Set<unknown>;
  isWatching = false;
  #hasWritten = false;
  #isInMemory = false;
  readonly #shownWarnings = new Set<string>();

  constructor(options: PluginOptions, awaited: Set<unknown> = new Set()) {
    this.before = new TargetGroup(options, "before");
    this.after = new TargetGroup(options, "after");
    this.awaited = awaited;
  }

  set root(root: string) {
    this.before.root = this.after.root = root;
  }

  #report(log: Log, { errors, warnings }: Outcome): void {
    for (const warning of warnings) {
      if (!this.#shownWarnings.has(warning)) log.warn(warning);
      this.#shownWarnings.add(warning);
    }
    if (errors.length === 0) return;
    this.fail();
    log.error([...new Set(errors)].join("\n"));
  }

  /** The builds of the same modules that this one may be running inside. */
  #outerBuilds(): Build[] {
    const modulesOf = ({ before, after }: Build) => [...before.outputs, ...after.outputs];
    const own = modulesOf(this);
    return [...bundling].filter(
      (other) => other !== this && modulesOf(other).some((it) => own.includes(it)),
    );
  }

  async start(log: Log): Promise<void> {
    if (this.isWatching) this.#shownWarnings.clear();
    bundling.add(this);
    this.after.runs = [];
    const faults = await this.after.plan();
    forgetAtExit(this.after.plans);
    const { errors, warnings } = await this.before.generate();
    this.#report(log, { errors: [...faults, ...errors], warnings });
  }

  /** Warns of each ordinary module whose inputs have changed since it was generated. */
  compareInputs(log: Log): void {
    // A watch answers a change with another build.
    if (this.isWatching || !this.before.mayBeStale()) return;
    for (const { plan, snapshot } of this.before.runs) {
      if (listChanges(snapshot, takeSnapshot(plan)).length === 0) continue;
      const warning =
        `the inputs of ${quote(plan.output.path)} changed during the build, after the module was generated. ` +
        "If the build itself writes them, write them beforehand, exclude them, or set `after: true`.";
      if (plan.options.errorOnWarnings) this.#report(log, { errors: [warning], warnings: [] });
      else this.#report(log, { errors: [], warnings: [warning] });
      for (const outer of this.#outerBuilds()) outer.#shownWarnings.add(warning);
    }
  }

  /** The bundle has been given to the script, which need neither write nor close it. */
  keepInMemory(log: Log): void {
    bundling.delete(this);
    this.compareInputs(log);
  }

  /** Errors wait for the last hook, and warnings for the last part, since more may be written. */
  async #generateAfterTargets(log: Log, isLastHook: boolean): Promise<void> {
    const { errors, warnings } = await this.after.generate(this.after.runs);
    const isPending = (run: Run) =>
      this.#isInMemory && run.errors.length > 0 && run.snapshot?.counts.includes(0);
    const excused = this.after.runs.filter(isPending).flatMap((run) => run.errors);
    if (!this.isWatching) {
      updateAtExit(
        this.after.runs.map((it) => (isPending(it) ? { ...it, errors: [], isPending: true } : it)),
      );
    }
    this.#report(log, {
      errors: isLastHook ? errors.filter((it) => !excused.includes(it)) : [],
      warnings: this.awaited.size === 0 ? warnings : [],
    });
  }

  async #restoreDeleted(log: Log): Promise<void> {
    // A watch polls for the ordinary modules.
    for (const group of this.isWatching ? [this.after] : [this.before, this.after])
      this.#report(log, { errors: await group.restoreDeleted(), warnings: [] });
  }

  async afterWrite(log: Log, { dir, hasMore, isInMemory = false }: Output = {}): Promise<void> {
    this.#hasWritten = true;
    this.#isInMemory = isInMemory;
    if (!hasMore) bundling.delete(this);
    await this.#restoreDeleted(log);
    const isEmbedded = dir === undefined || this.after.plans.some((it) => mayEmbed(it, dir));
    if (isEmbedded || (!hasMore && this.awaited.size === 0))
      await this.#generateAfterTargets(log, false);
  }

  /** `part` is the member of `awaited` that has finished, if any. */
  async finish(log: Log, part?: unknown): Promise<void> {
    bundling.delete(this);
    this.awaited.delete(part);
    await this.#restoreDeleted(log);
    this.compareInputs(log);
    const isLastPart = this.awaited.size === 0;
    // A module that was tried early is kept current, since a later part may import it.
    if (this.#hasWritten && (isLastPart || this.after.runs.length > 0))
      await this.#generateAfterTargets(log, isLastPart && this.#outerBuilds().length === 0);
    if (!isLastPart || this.isWatching) return;
    this.#hasWritten = false;
    this.#shownWarnings.clear();
  }

  /** A failed build leaves half-written files, which must not be embedded later. */
  fail(): void {
    bundling.delete(this);
    this.awaited.clear();
    this.#hasWritten = false;
    this.#shownWarnings.clear();
    forgetAtExit(this.after.plans);
  }
}
