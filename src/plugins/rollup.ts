import { Build } from "./build.ts";
import { type RollupPlugin, rollupHooks } from "./hooks.ts";
import type { PluginOptions } from "./targets.ts";

export type { PluginOptions };

/**
 * Generates the module for Rollup and Rolldown. With no input, it reads the config file.
 *
 * @example
 * // rollup.config.js
 * export default {
 *   input: "src/main.js",
 *   output: { dir: "dist" },
 *   plugins: [embedAssets({ input: "public", out: "src/assets.gen.js" })],
 * };
 */
export default function embedAssets(options: PluginOptions = {}): RollupPlugin {
  return rollupHooks(new Build(options));
}
