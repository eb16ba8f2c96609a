import path from "node:path";
import { flag, isRecord, toList, validate } from "../base/validate.ts";
import { findConfig, loadConfig } from "../generator/config.ts";
import { planConfig } from "../generator/generate.ts";
import type { Plan } from "../generator/options/plan.ts";
import type { Options } from "../generator/options/types.ts";

export interface PluginTarget extends Options {
  /** Generate once the bundle is written, and not before it is built. @default false */
  after?: boolean | undefined;
}

/** The options of `generate`. Those with no input apply to each target of the config file. */
export type PluginOptions = PluginTarget | readonly PluginTarget[];

export type Phase = "before" | "after";

const hasInput = (it: Options) => !isRecord(it) || it.input !== undefined || it.mount !== undefined;

export function hasPhase(options: PluginOptions, phase: Phase): boolean {
  return toList(options).some((it) => Boolean(it?.after) === (phase === "after"));
}

/** The config file that `options` need: in the working directory, or else in the bundler's `root`. */
export function configFileFor(options: PluginOptions, root: string): string | undefined {
  if (toList(options).every(hasInput)) return undefined;
  return findConfig() ?? findConfig(path.relative(".", root));
}

/** Checks all targets together, so that none embeds another's output, and gives those of a phase. */
export async function plansFor(
  options: PluginOptions,
  phase: Phase,
  configFile: string | undefined,
): Promise<Plan[]> {
  const configured = configFile ? toList(await loadConfig(configFile)) : [{}];
  const targets = toList(options).flatMap((it) =>
    hasInput(it) ? [it] : configured.map((base): PluginTarget => ({ ...base, ...it })),
  );
  const plans = planConfig(
    targets.map((target) => {
      if (!isRecord(target)) return target;
      const { after, ...rest } = target;
      validate({ after }, { after: flag });
      return rest;
    }),
  );
  return plans.filter((_, i) => hasPhase(targets[i] ?? {}, phase));
}
