// Combines what was typed with a config file.

import { EmbedAssetsError, quote } from "../base/errors.ts";
import { flagOf } from "../base/option-names.ts";
import { toList } from "../base/validate.ts";
import { findConfig, loadConfig } from "../generator/config.ts";
import { ORIGIN, type PlacedOptions, type Plan, planTargets } from "../generator/options/plan.ts";
import type { Config, Options } from "../generator/options/types.ts";
import { validateOptions } from "../generator/options/validate.ts";
import type { Flags } from "./program.ts";

export interface TargetLoader {
  configFile: string | undefined;
  /** Reads the config file afresh. */
  load(): Promise<Config>;
  plan(config: Config): Plan[];
  /** Whether the config file sets an option that was not typed. */
  isConfigKey(key: string): boolean;
}

function asFlag(key: string): string {
  return key === "input" ? "an input" : flagOf(key);
}

/** Lays the typed options over a target of the config file, and clears keys that contradict them. */
function override(target: PlacedOptions, typed: Options): PlacedOptions {
  return {
    ...target,
    ...(typed.input && { mount: undefined, [ORIGIN]: { ...target[ORIGIN], negationDir: "." } }),
    ...(typed.check && { watch: false, dryRun: false }),
    ...((typed.watch || typed.dryRun) && { check: false }),
    ...(typed.verbose && { quiet: false }),
    ...typed,
  };
}

export function resolveTargets(
  inputs: string[],
  { config: choice, ...flags }: Flags,
): TargetLoader {
  const typed = validateOptions({ ...flags, ...(inputs.length && { input: inputs }) }, asFlag);
  const configFile =
    choice === false ? undefined : ((choice as string | undefined) ?? findConfig());
  let loaded: Options[] = [];
  const isConfigKey = (key: string) => !(key in typed) && loaded.some((it) => key in it);
  return {
    configFile,
    isConfigKey,
    plan: (config) => planTargets(toList(config)),
    async load() {
      if (configFile === undefined) return typed;
      const config = await loadConfig(configFile);
      loaded = toList(config);
      if (typed.input && loaded.length > 1) {
        const message = `an input on the command line would override the input of every target in ${quote(configFile)}. Remove it, or pass --no-config.`;
        throw new EmbedAssetsError("OPTION", message);
      }
      return Array.isArray(config)
        ? config.map((it) => override(it, typed))
        : override(config, typed);
    },
  };
}
