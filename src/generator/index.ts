import type { Config, Options } from "./options/types.ts";

export type { Bytes, FileHandle, FileSystem, Stats } from "../../templates/types.ts";
export { EmbedAssetsError, type ErrorCode } from "../base/errors.ts";
export type { Selection } from "../select/rules.ts";
export type { SkipReason } from "../select/selector.ts";
export { generate } from "./generate.ts";
export type { Differences, FileReport, Progress, Report, Skipped } from "./options/report.ts";
export type { Config, Controls, Hook, HookFile, Input, Options } from "./options/types.ts";

/**
 * Returns its argument, and gives a config file its types.
 *
 * @example
 * export default defineConfig({ input: "public", exclude: "*.map", out: "src/assets.gen.ts" });
 */
export function defineConfig(config: Options): Options;
export function defineConfig(config: readonly Options[]): Options[];
export function defineConfig(config: Config): Config;
export function defineConfig(config: Config): Config {
  return config;
}
