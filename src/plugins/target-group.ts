// Generates the targets of one phase, once or on every change.
import { existsSync } from "node:fs";
import path from "node:path";
import { isInside, realLocation } from "../base/disk-paths.ts";
import { EmbedAssetsError, messageOf, quote } from "../base/errors.ts";
import { missingOutputs, nextChange, stateOfFile, stateOfSources } from "../generator/changes.ts";
import type { Plan } from "../generator/options/plan.ts";
import { listChanges, needsUpdate, type Snapshot, takeSnapshot } from "../generator/snapshot.ts";
import type { OutcomeListener } from "./events.ts";
import { missingInputs } from "./locate.ts";
import { type Outcome, RUN_THE_COMMAND, runTarget } from "./outcome.ts";
import {
  configPathsFor,
  findTargets,
  hasPhase,
  type Phase,
  type PhaseTargets,
  type PlannedTarget,
  type PluginOptions,
} from "./targets.ts";

/** The latest attempt to generate a target. */
export interface Run extends PlannedTarget, Outcome {
  /** The inputs as the attempt began. */
  snapshot: Snapshot | undefined;
  /** It wrote no module, because the bundle that it is to embed has not been written yet. */
  isPending?: boolean;
}

export class TargetGroup {
  readonly #options: PluginOptions;
  readonly #phase: Phase;
  /** The bundler's root, for paths that lead nowhere from the working directory. */
  root = ".";
  runs: Run[] = [];
  outcome: Outcome = { errors: [], warnings: [] };
  #found: PhaseTargets = { targets: [], otherFolderPlans: [], warnings: [] };
  /** The sources and missing outputs that `outcome` is about, as `#observe` gives them. */
  #known = "";
  #queue = Promise.resolve(this.outcome);
  #watching: AbortController | undefined;
  #onNewOutcome: OutcomeListener | undefined;

  constructor(options: PluginOptions, phase: Phase) {
    this.#options = options;
    this.#phase = phase;
  }

  /** The targets' plans, and those for the second folder in which a missing input may appear. */
  get plans(): Plan[] {
    return [...this.#found.targets.map(({ plan }) => plan), ...this.#found.otherFolderPlans];
  }

  get outputs(): string[] {
    return this.#found.targets.map(({ plan }) => path.resolve(plan.output.path));
  }

  #configState(): string {
    return configPathsFor(this.#options, this.root).map(stateOfFile).join();
  }

  #observe(): string {
    return this.#configState() + stateOfSources(this.plans) + missingOutputs(this.plans);
  }

  /** Whether a source has been touched since the last run. It is quick, since it reads no file. */
  mayBeStale(): boolean {
    return this.#observe() !== this.#known;
  }

  /** Reads the options and the config file again, and resolves to their errors. */
  async plan(): Promise<string[]> {
    try {
      if (hasPhase(this.#options, this.#phase)) {
        this.#found = await findTargets(this.#options, this.#phase, this.root);
      }
      return [];
    } catch (error) {
      return [messageOf(error)];
    }
  }

  #explain(plan: Plan, error: unknown): string {
    if (!(error instanceof EmbedAssetsError) || error.code !== "INPUT") return messageOf(error);
    const missing = missingInputs(plan);
    if (missing.length > 0) missing.push(...this.#found.otherFolderPlans.flatMap(missingInputs));
    const places = missing.map((input) => quote(path.resolve(input))).join(" and ");
    const later = this.#phase === "after" ? ` If a later step writes it, ${RUN_THE_COMMAND}` : "";
    return error.message + (places && ` Looked for ${places}.`) + later;
  }

  async #run(earlier: Run[]): Promise<Outcome> {
    // Each state is noted before it is read, so that a change during the run counts.
    const configState = this.#configState();
    const errors = await this.plan();
    const sources = configState + stateOfSources(this.plans);
    const runs: Run[] = [];
    for (const [i, found] of errors.length > 0 ? [] : this.#found.targets.entries()) {
      const kept = earlier[i]?.errors.length === 0 ? earlier[i] : undefined;
      const target = kept ?? found;
      const snapshot = takeSnapshot(target.plan);
      if (kept && !needsUpdate(kept.snapshot, snapshot)) runs.push(kept);
      else {
        const outcome = await runTarget(target.plan, this.#found.warnings, (error) =>
          this.#explain(target.plan, error),
        );
        runs.push({ ...target, ...outcome, snapshot });
      }
    }
    this.runs = runs;
    this.#known = sources + missingOutputs(this.plans);
    this.outcome = {
      errors: [...errors, ...runs.flatMap((run) => run.errors)],
      warnings: [...this.#found.warnings, ...runs.flatMap((run) => run.warnings)],
    };
    return this.outcome;
  }

  /**
   * Generates the targets that have no run in `earlier`, or whose inputs have changed since it.
   * While a watch keeps the modules current, there is nothing to do.
   */
  generate(earlier: Run[] = []): Promise<Outcome> {
    const isTracked = () => this.#watching !== undefined || earlier.length > 0;
    const step = () => (isTracked() && !this.mayBeStale() ? this.outcome : this.#run(earlier));
    this.#queue = this.#queue.then(step);
    return this.#queue;
  }

  /**
   * Writes again each module that has been deleted since its run, or only those in `dir`. It leaves
   * out one whose inputs have changed too.
   */
  async restoreDeleted(dir?: string): Promise<Outcome> {
    const errors: string[] = [];
    for (const { plan, snapshot } of this.runs.filter((it) => it.errors.length === 0)) {
      if (plan.options.dryRun || existsSync(plan.output.path)) continue;
      if (dir !== undefined && !isInside(realLocation(dir), realLocation(plan.output.path)))
        continue;
      if (listChanges(snapshot, takeSnapshot(plan)).length === 0)
        errors.push(...(await runTarget(plan)).errors);
    }
    return { errors, warnings: [] };
  }

  /**
   * Polls the inputs, and generates again after each change. The bundler watches only the module,
   * and so rebuilds once. The latest `onNewOutcome` is called when the errors or warnings change.
   */
  watch(onNewOutcome: OutcomeListener): void {
    this.#onNewOutcome = onNewOutcome;
    if (this.#watching || !hasPhase(this.#options, this.#phase)) return;
    this.#watching = new AbortController();
    const { signal } = this.#watching;
    const modules = () => this.outputs.map(stateOfFile).join();
    const [observe, known] = [() => this.#observe(), () => this.#known];
    const loop = async () => {
      for (;;) {
        await nextChange(observe, known, signal);
        const [oldOutcome, oldModules] = [JSON.stringify(this.outcome), modules()];
        const outcome = await this.generate();
        if (JSON.stringify(outcome) === oldOutcome) continue;
        this.#onNewOutcome?.(outcome, modules() !== oldModules);
      }
    };
    loop().catch((error) => {
      if (!signal.aborted) throw error;
    });
  }

  stopWatching(): void {
    this.#watching?.abort();
    this.#watching = undefined;
  }
}
