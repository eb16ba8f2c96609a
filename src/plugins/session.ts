// Generates the targets of one phase, and knows whether they have changed since.
import { utimesSync } from "node:fs";
import path from "node:path";
import { orNothing } from "../../templates/host.ts";
import { EmbedAssetsError, messageOf, quote } from "../base/errors.ts";
import { missingOutputs, nextChange, stateOfFile, stateOfSources } from "../generator/changes.ts";
import { runPlan } from "../generator/generate.ts";
import type { Plan } from "../generator/options/plan.ts";
import { missingInputs } from "./locate.ts";
import {
  configPathsFor,
  findTargets,
  hasPhase,
  type Phase,
  type PluginOptions,
  type Targets,
} from "./targets.ts";

export const PLUGIN_NAME = "embed-assets";

export const RUN_THE_COMMAND =
  "move the target to embed-assets.config.js, and run `npx embed-assets` after the build.";

export interface Outcome {
  errors: string[];
  warnings: string[];
  /** Whether every error is about the inputs, so that writing more of them could mend it. */
  isMendable?: boolean;
}

/** Makes a bundler that watches these files build again. */
export function touch(files: string[], time: Date = new Date()): void {
  for (const file of files) orNothing(() => utimesSync(file, time, time));
}

/** Keeps the modules of one phase current, over all the builds of one bundler. */
export class Session {
  readonly options: PluginOptions;
  readonly phase: Phase;
  /** The bundler's root, for paths that lead nowhere from the working directory. */
  root = ".";
  /** The errors and warnings of the latest run. */
  outcome: Outcome = { errors: [], warnings: [] };
  #targets: Targets = { plans: [], alternatives: [], warnings: [] };
  /** The state of the sources as the latest run began, and the outputs that it left missing. */
  #lastRun = { sources: "", missing: "" };
  #hasWritten = false;
  #running: Promise<unknown> = Promise.resolve();
  #watching: AbortController | undefined;

  constructor(options: PluginOptions, phase: Phase) {
    this.options = options;
    this.phase = phase;
  }

  get isUsed(): boolean {
    return hasPhase(this.options, this.phase);
  }

  get plans(): Plan[] {
    return this.#targets.plans;
  }

  /** `plans`, and those for the second folder in which a missing input may appear. */
  get watchedPlans(): Plan[] {
    return [...this.plans, ...this.#targets.alternatives];
  }

  get configPaths(): string[] {
    return configPathsFor(this.options, this.root);
  }

  get outputs(): string[] {
    return this.plans.map(({ output }) => path.resolve(output.path));
  }

  #configState(): string {
    return this.configPaths.map(stateOfFile).join();
  }

  #sources(): string {
    return this.#configState() + stateOfSources(this.watchedPlans);
  }

  /** Whether an input or a config file has changed since the latest run began. */
  hasNewSources(): boolean {
    return this.isUsed && this.#sources() !== this.#lastRun.sources;
  }

  /** Reads the options and the config file again, and generates nothing. */
  async plan(): Promise<void> {
    if (this.isUsed) this.#targets = await findTargets(this.options, this.phase, this.root);
  }

  #explainInputError(plan: Plan, message: string): string {
    const missing = missingInputs(plan);
    const elsewhere = missing.length > 0 ? this.#targets.alternatives.flatMap(missingInputs) : [];
    const places = [...missing, ...elsewhere].map((input) => quote(path.resolve(input)));
    const where = places.length > 0 ? ` Looked for ${places.join(" and ")}.` : "";
    const later = this.phase === "after" ? ` If a later step writes it, ${RUN_THE_COMMAND}` : "";
    return message + where + later;
  }

  async #generate(): Promise<Outcome> {
    const outcome: Outcome = { errors: [], warnings: [], isMendable: true };
    // Each state is noted before it is read, so that a change during the run counts.
    const configState = this.#configState();
    await this.plan().catch((error) => {
      outcome.errors.push(messageOf(error));
      outcome.isMendable = false;
    });
    const sources = configState + stateOfSources(this.watchedPlans);
    const { plans, warnings } = this.#targets;
    outcome.warnings.push(...warnings);
    for (const plan of outcome.errors.length > 0 ? [] : plans) {
      try {
        const { status, out, warnings } = await runPlan(plan);
        outcome.warnings.push(...warnings);
        if (status === "stale") {
          outcome.errors.push(`${quote(out)} is stale. Generate it without \`check\`.`);
        }
        this.#hasWritten ||= status === "written";
      } catch (error) {
        const isInput = error instanceof EmbedAssetsError && error.code === "INPUT";
        outcome.errors.push(
          isInput ? this.#explainInputError(plan, error.message) : messageOf(error),
        );
        outcome.isMendable &&= isInput;
      }
    }
    this.#lastRun = { sources, missing: missingOutputs(this.plans) };
    this.outcome = outcome;
    return outcome;
  }

  #enqueue(isNeeded: () => boolean): Promise<Outcome> {
    const outcome = this.#running.then(() =>
      this.isUsed && isNeeded() ? this.#generate() : this.outcome,
    );
    this.#running = outcome;
    return outcome;
  }

  /** Generates the modules, unless a watch is keeping them current. */
  refresh(): Promise<Outcome> {
    return this.#watching ? this.catchUp() : this.#enqueue(() => true);
  }

  /** Generates the modules if anything has changed since the latest run. */
  catchUp(): Promise<Outcome> {
    return this.#enqueue(
      () => this.hasNewSources() || missingOutputs(this.plans) !== this.#lastRun.missing,
    );
  }

  /**
   * Polls the inputs, and generates again after each change. The bundler watches only the module,
   * and so rebuilds once. `onNewOutcome` is called whenever the errors or warnings change.
   */
  watch(onNewOutcome: (outcome: Outcome, hasWritten: boolean) => void): void {
    if (this.#watching || !this.isUsed) return;
    this.#watching = new AbortController();
    const { signal } = this.#watching;
    const observe = () => this.#sources() + missingOutputs(this.plans);
    const known = () => this.#lastRun.sources + this.#lastRun.missing;
    const loop = async () => {
      for (;;) {
        await nextChange(observe, known, signal);
        const before = JSON.stringify(this.outcome);
        this.#hasWritten = false;
        const outcome = await this.catchUp();
        if (JSON.stringify(outcome) !== before) onNewOutcome(outcome, this.#hasWritten);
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
