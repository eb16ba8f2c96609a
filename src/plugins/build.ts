// The state of one build. events.ts says what each event means.
import { isInside, realLocation } from "../base/disk-paths.ts";
import { quote } from "../base/errors.ts";
import { listChanges, takeSnapshot } from "../generator/snapshot.ts";
import type { BuildEvents, BuildPart, OutcomeListener, WrittenBundle } from "./events.ts";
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

export class Build implements BuildEvents {
  readonly #before: TargetGroup;
  readonly #after: TargetGroup;
  /** The last of these to finish ends the build. */
  readonly #unfinished: Set<BuildPart | undefined>;
  #isWatching = false;
  #hasWritten = false;
  #isInMemory = false;
  readonly #shownWarnings = new Set<string>();

  /** A build shares its parts with `sibling`, so that only the last of them to finish is the end. */
  constructor(options: PluginOptions, sibling?: Build) {
    this.#before = new TargetGroup(options, "before");
    this.#after = new TargetGroup(options, "after");
    this.#unfinished = sibling ? sibling.#unfinished : new Set();
  }

  get modules(): string[] {
    return this.#before.outputs;
  }

  get errors(): string[] {
    return this.#before.outcome.errors;
  }

  foundRoot(root: string): void {
    this.#before.root = this.#after.root = root;
  }

  addedPart(part: BuildPart): void {
    this.#unfinished.add(part);
  }

  skippedPart(part: BuildPart): void {
    this.#unfinished.delete(part);
  }

  #report(log: Log, { errors, warnings }: Outcome): void {
    for (const warning of warnings) {
      if (!this.#shownWarnings.has(warning)) log.warn(warning);
      this.#shownWarnings.add(warning);
    }
    if (errors.length === 0) return;
    this.failed();
    log.error([...new Set(errors)].join("\n"));
  }

  /** The builds of the same modules that this one may be running inside. */
  #outerBuilds(): Build[] {
    const modulesOf = (build: Build) => [...build.#before.outputs, ...build.#after.outputs];
    const own = modulesOf(this);
    return [...bundling].filter(
      (other) => other !== this && modulesOf(other).some((it) => own.includes(it)),
    );
  }

  async started(log: Log, isWatching = false): Promise<void> {
    this.#isWatching = isWatching;
    if (this.#isWatching) this.#shownWarnings.clear();
    bundling.add(this);
    this.#after.runs = [];
    const faults = await this.#after.plan();
    forgetAtExit(this.#after.plans);
    const { errors, warnings } = await this.#before.generate();
    this.#report(log, { errors: [...faults, ...errors], warnings });
  }

  usedModules(log: Log): void {
    // A watch answers a change with another build.
    const isInWatch = [this, ...this.#outerBuilds()].some((it) => it.#isWatching);
    if (isInWatch || !this.#before.mayBeStale()) return;
    for (const { plan, snapshot } of this.#before.runs) {
      if (listChanges(snapshot, takeSnapshot(plan)).length === 0) continue;
      const warning =
        `the inputs of ${quote(plan.output.path)} changed during the build, after the module was generated. ` +
        "If the build itself writes them, write them beforehand, exclude them, or set `after: true`.";
      if (plan.options.errorOnWarnings) this.#report(log, { errors: [warning], warnings: [] });
      else this.#report(log, { errors: [], warnings: [warning] });
      for (const outer of this.#outerBuilds()) outer.#shownWarnings.add(warning);
    }
  }

  keptInMemory(log: Log): void {
    bundling.delete(this);
    this.usedModules(log);
  }

  /** Errors wait for the last hook, and warnings for the last part, since more may be written. */
  async #generateAfterTargets(log: Log, isLastHook: boolean): Promise<void> {
    this.#report(log, await this.#after.restoreDeleted());
    const { errors, warnings } = await this.#after.generate(this.#after.runs);
    const isPending = (run: Run) =>
      this.#isInMemory && run.errors.length > 0 && run.snapshot?.counts.includes(0);
    const excused = this.#after.runs.filter(isPending).flatMap((run) => run.errors);
    if (!this.#isWatching) {
      updateAtExit(
        this.#after.runs.map((it) => (isPending(it) ? { ...it, errors: [], isPending: true } : it)),
      );
    }
    this.#report(log, {
      errors: isLastHook ? errors.filter((it) => !excused.includes(it)) : [],
      warnings: this.#unfinished.size === 0 ? warnings : [],
    });
  }

  async wrote(log: Log, output: WrittenBundle = {}): Promise<void> {
    const { dir, hasDependents, hasMore, isInMemory = false, part } = output;
    this.#hasWritten = true;
    this.#isInMemory = isInMemory;
    if (!hasMore) {
      bundling.delete(this);
      this.#unfinished.delete(part);
    }
    // A bundler may empty its own folder. An ordinary module elsewhere is a plugin's to clean up.
    if (dir !== undefined && !this.#isWatching && !isInside(realLocation(dir), realLocation(".")))
      this.#report(log, await this.#before.restoreDeleted(dir));
    const isEmbedded = dir === undefined || this.#after.plans.some((it) => mayEmbed(it, dir));
    if (hasDependents || isEmbedded || (!hasMore && this.#unfinished.size === 0))
      await this.#generateAfterTargets(log, false);
  }

  async finished(log: Log, part?: BuildPart, hasUsedModules = true): Promise<void> {
    bundling.delete(this);
    this.#unfinished.delete(part);
    if (hasUsedModules) this.usedModules(log);
    const isLastPart = this.#unfinished.size === 0;
    // A module that was tried early is kept current, since a later part may import it.
    if (this.#hasWritten && (isLastPart || this.#after.runs.length > 0))
      await this.#generateAfterTargets(log, isLastPart && this.#outerBuilds().length === 0);
    if (!isLastPart || this.#isWatching) return;
    this.#hasWritten = false;
    this.#shownWarnings.clear();
  }

  /** A failed build leaves half-written files, which must not be embedded later. */
  failed(): void {
    bundling.delete(this);
    this.#unfinished.clear();
    this.#hasWritten = false;
    this.#shownWarnings.clear();
    forgetAtExit(this.#after.plans);
  }

  async startedServing(listener: OutcomeListener): Promise<void> {
    this.#isWatching = true;
    listener(await this.#before.generate(), true);
    this.poll(listener);
  }

  endedWatch(): void {
    this.#isWatching = false;
    this.stopPolling();
  }

  poll(listener: OutcomeListener): void {
    this.#before.watch(listener);
  }

  stopPolling(): void {
    this.#before.stopWatching();
  }
}
