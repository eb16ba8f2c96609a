// All that the plugins share. Each of them only connects this to its bundler's hooks.
import { utimesSync } from "node:fs";
import path from "node:path";
import { orNothing } from "../../templates/host.ts";
import { messageOf, quote } from "../base/errors.ts";
import { missingOutputs, nextChange, stateOfFile, stateOfSources } from "../generator/changes.ts";
import { runPlan } from "../generator/generate.ts";
import type { Plan } from "../generator/options/plan.ts";
import { configFileFor, hasPhase, type Phase, type PluginOptions, plansFor } from "./targets.ts";

export const PLUGIN_NAME = "embed-assets";

export interface Outcome {
  errors: string[];
  warnings: string[];
}

/** A bundler that watches these files builds again, and so reports the outcome. */
export function touch(files: string[], time: Date = new Date()): void {
  for (const file of files) orNothing(() => utimesSync(file, time, time));
}

/** Keeps the modules of one phase current, over all the builds of one bundler. */
export class Session {
  /** Where to look for a config file that is not in the working directory. */
  root = ".";
  configFile: string | undefined;
  plans: Plan[] = [];
  readonly #options: PluginOptions;
  readonly #phase: Phase;
  #known = "";
  #outcome: Outcome = { errors: [], warnings: [] };
  #hasWritten = false;
  #running: Promise<unknown> = Promise.resolve();
  #watching: AbortController | undefined;

  constructor(options: PluginOptions, phase: Phase) {
    this.#options = options;
    this.#phase = phase;
  }

  get outputs(): string[] {
    return this.plans.map(({ output }) => path.resolve(output.path));
  }

  #sources(): string {
    return stateOfFile(this.configFile) + stateOfSources(this.plans);
  }

  async #generate(isForced: boolean): Promise<Outcome> {
    if (!hasPhase(this.#options, this.#phase)) return this.#outcome;
    if (!isForced && this.#known === this.#sources() + missingOutputs(this.plans))
      return this.#outcome;
    const outcome: Outcome = { errors: [], warnings: [] };
    const noteError = (error: unknown) => void outcome.errors.push(messageOf(error));
    let plans: Plan[] = [];
    try {
      this.configFile = configFileFor(this.#options, this.root);
      plans = await plansFor(this.#options, this.#phase, this.configFile);
      this.plans = plans;
    } catch (error) {
      noteError(error);
    }
    // Noted before the run, so that a change during it counts.
    const sources = this.#sources();
    for (const plan of plans) {
      const report = await runPlan(plan).catch(noteError);
      outcome.warnings.push(...(report?.warnings ?? []));
      if (report?.status === "stale")
        noteError(`${quote(report.out)} is stale. Generate it without \`check\`.`);
      this.#hasWritten ||= report?.status === "written";
    }
    this.#known = sources + missingOutputs(this.plans);
    this.#outcome = outcome;
    return outcome;
  }

  /** Generates the modules. While it is watching, it does so only if something has changed. */
  refresh(): Promise<Outcome> {
    const outcome = this.#running.then(() => this.#generate(!this.#watching));
    this.#running = outcome;
    return outcome;
  }

  /**
   * Generates again after each change. The bundler then sees only the module change, and so
   * rebuilds once. `onNews` is called whenever the errors or warnings change.
   */
  watch(onNews: (outcome: Outcome, hasWritten: boolean) => void): void {
    if (this.#watching || !hasPhase(this.#options, this.#phase)) return;
    this.#watching = new AbortController();
    const { signal } = this.#watching;
    const observe = () => this.#sources() + missingOutputs(this.plans);
    const loop = async () => {
      for (;;) {
        await nextChange(observe, () => this.#known, signal);
        const before = JSON.stringify(this.#outcome);
        this.#hasWritten = false;
        const outcome = await this.refresh();
        if (JSON.stringify(outcome) !== before) onNews(outcome, this.#hasWritten);
      }
    };
    loop().catch((error) => {
      if (!signal.aborted) throw error;
    });
  }

  close(): void {
    this.#watching?.abort();
    this.#watching = undefined;
  }
}
