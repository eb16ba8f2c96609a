import path from "node:path";
import { EmbedAssetsError, quote } from "../base/errors.ts";
import { flag, isRecord, toList, validate } from "../base/validate.ts";
import { configPaths, loadConfig } from "../generator/config.ts";
import { planConfig } from "../generator/generate.ts";
import type { Plan } from "../generator/options/plan.ts";
import type { Options } from "../generator/options/types.ts";
import { PathChooser } from "./locate.ts";

export interface PluginTarget extends Options {
  /** Generate once the build has written its files, and not before it starts. @default false */
  after?: boolean | undefined;
}

/** The options of `generate`. Those with no input apply to each target of the config file. */
export type PluginOptions = PluginTarget | readonly PluginTarget[];

/** Ordinary targets are generated before the build, and those with `after: true` after it. */
export type Phase = "before" | "after";

const hasInput = (it: Options) => !isRecord(it) || it.input !== undefined || it.mount !== undefined;

export function hasPhase(options: PluginOptions, phase: Phase): boolean {
  return toList(options).some((it) => Boolean(it?.after) === (phase === "after"));
}

/** One module to generate. */
export interface PlannedTarget {
  plan: Plan;
  /** The options that were given to the plugin itself. */
  own: Options;
  /** The config file that the other options come from, and the target's place in its list. */
  config?: { file: string; index: number } | undefined;
}

/** What a phase generates, as the disk stands now. */
export interface PhaseTargets {
  targets: PlannedTarget[];
  /** Plans for the second folder in which a missing input may yet appear. */
  otherFolderPlans: Plan[];
  warnings: string[];
}

/** The paths at which a config file would matter to `options`, whether or not one is there. */
export function configPathsFor(options: PluginOptions, root: string): string[] {
  return toList(options).every(hasInput) ? [] : new PathChooser(root).places.flatMap(configPaths);
}

/** The options for `generate`. One that is `undefined` was not given, and so overrides nothing. */
function givenOptions(target: PluginTarget): Options {
  if (!isRecord(target)) return target;
  const { after, ...rest } = target;
  validate({ after }, { after: flag });
  return Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== undefined));
}

function requireConfigFile(chooser: PathChooser): string {
  const file = chooser.configFile();
  if (file) return file;
  const places = chooser.places.map((dir) => quote(path.resolve(dir))).join(" or ");
  const message = `no input, and no config file in ${places}. Name one, as in { input: "public" }.`;
  throw new EmbedAssetsError("OPTION", message);
}

/** Checks all targets together, so that none embeds another's output, and gives those of a phase. */
export async function findTargets(
  options: PluginOptions,
  phase: Phase,
  root: string,
): Promise<PhaseTargets> {
  const chooser = new PathChooser(root);
  const file = toList(options).every(hasInput) ? "" : requireConfigFile(chooser);
  const configured = file ? toList(await loadConfig(file)) : [];
  const all = toList(options).flatMap((given) => {
    const own = givenOptions(given);
    const isWanted = hasPhase(given ?? {}, phase);
    // Warnings about a target of the other phase are left to that phase.
    const ownChooser = isWanted ? chooser : new PathChooser(root);
    if (hasInput(own)) return { merged: ownChooser.target(own), own, isWanted };
    const out = typeof own.out === "string" && { out: ownChooser.out(own.out) };
    return configured.map((base, index) => {
      return { merged: { ...base, ...own, ...out }, own, isWanted, config: { file, index } };
    });
  });
  const plans = planConfig(all.map(({ merged }) => merged));
  const targets = all.flatMap((it, i) => (it.isWanted ? { ...it, plan: plans[i] as Plan } : []));
  return { targets, otherFolderPlans: chooser.otherFolderPlans, warnings: chooser.warnings };
}
