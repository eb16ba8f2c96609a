import { type RollupPlugin, rollupHooks } from "./hooks.ts";
import { Session } from "./session.ts";
import type { PluginOptions } from "./targets.ts";

export type { PluginOptions };

/** Generates the module for Rollup and Rolldown. With no input, it reads the config file. */
export default function embedAssets(options: PluginOptions = {}): RollupPlugin {
  return rollupHooks(new Session(options, "before"), new Session(options, "after"));
}
