import type { Config, Options } from "./options/types.ts";

export type { Bytes, FileHandle, FileSystem, Stats } from "../templates/types.ts";
export { EmbedAssetsError, type ErrorCode } from "./errors.ts";
export { generate } from "./generate.ts";
export type {
  Config,
  Controls,
  Hook,
  HookFile,
  Input,
  Options,
  Selection,
} from "./options/types.ts";
export type { Differences, FileReport, Progress, Report, Skipped, SkipReason } from "./report.ts";

/** Returns its argument, and gives a config file its types. */
export function defineConfig(config: Options): Options;
export function defineConfig(config: readonly Options[]): Options[];
export function defineConfig(config: Config): Config;
export function defineConfig(config: Config): Config {
  return config;
}
