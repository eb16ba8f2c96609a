import { pathsToWatch } from "../generator/changes.ts";
import { Build } from "./build.ts";
import { type Outcome, PLUGIN_NAME, touch } from "./session.ts";
import type { PluginOptions } from "./targets.ts";

export type { PluginOptions };

type Messages = { errors: { text: string }[]; warnings: { text: string }[] };
type Result = { errors?: unknown[]; success?: boolean };
type Watched = { watchFiles: string[]; watchDirs: string[] };

/** The part of esbuild's `PluginBuild` that is used here. Only Bun's has a `config`. */
interface Bundler {
  initialOptions?: { absWorkingDir?: string | undefined };
  config?: { root?: string | undefined };
  onStart(action: () => Promise<Messages | undefined>): void;
  onEnd(action: (result: Result) => Promise<Messages | undefined>): void;
  onLoad(options: { filter: RegExp }, action: () => Watched | undefined): void;
  onDispose?(action: () => void): void;
}

function asMessages({ errors, warnings }: Outcome): Messages {
  return { errors: errors.map((text) => ({ text })), warnings: warnings.map((text) => ({ text })) };
}

/** Bun ignores the messages that a callback returns, so warnings are printed and errors thrown. */
function throwOrPrint({ errors, warnings }: Outcome): undefined {
  for (const warning of warnings) console.warn(`[${PLUGIN_NAME}] ${warning}`);
  if (errors.length > 0) throw new Error(`[${PLUGIN_NAME}] ${errors.join("\n")}`);
}

const hasSucceeded = ({ errors = [], success = errors.length === 0 }: Result) => success;

/** esbuild does not say whether it is watching, so every build is prepared for a watch. */
function watchInputs({ before }: Build, bundler: Bundler): void {
  let hasNamedInputs = false;
  // esbuild polls the paths that any one callback names.
  bundler.onLoad({ filter: /^/ }, () => {
    if (hasNamedInputs) return undefined;
    hasNamedInputs = true;
    const { files, directories } = pathsToWatch(before.watchedPlans, before.configPaths);
    return { watchFiles: files, watchDirs: directories };
  });
  bundler.onEnd(async () => {
    // Earlier plugins have loaded every file, so the session polls, and esbuild sees the module change.
    if (!hasNamedInputs) before.watch((_, hasWritten) => hasWritten || touch(before.outputs));
    hasNamedInputs = false;
    return undefined;
  });
  bundler.onDispose?.(() => before.stopWatching());
}

function connect(options: PluginOptions, bundler: Bundler): void {
  const build = new Build(options);
  const isEsbuild = !bundler.config;
  const report = isEsbuild ? asMessages : throwOrPrint;
  build.root = (isEsbuild ? bundler.initialOptions?.absWorkingDir : bundler.config?.root) || ".";

  const atEnd = (step: () => Promise<Outcome>) =>
    bundler.onEnd(async (result) =>
      hasSucceeded(result) ? report(await step()) : void build.abandon(),
    );
  bundler.onStart(async () => report(await build.start()));
  if (!isEsbuild) {
    // Bun starts all `onEnd` callbacks at once, so none of them is the last.
    atEnd(() => build.finish());
    return;
  }
  atEnd(() => build.afterWrite());
  let isFirstBuild = true;
  bundler.onStart(async () => {
    // Every plugin is set up by now, so an `onEnd` that is added here runs after all of theirs.
    if (isFirstBuild) atEnd(() => build.finish());
    isFirstBuild = false;
    return undefined;
  });
  watchInputs(build, bundler);
}

/**
 * Generates the module for esbuild and Bun. With no input, it reads the config file.
 *
 * @example
 * await esbuild.build({
 *   entryPoints: ["src/main.ts"],
 *   bundle: true,
 *   outdir: "dist",
 *   plugins: [embedAssets({ input: "public", out: "src/assets.gen.ts" })],
 * });
 */
export default function embedAssets(options: PluginOptions = {}): {
  name: string;
  setup(build: unknown): void;
} {
  return { name: PLUGIN_NAME, setup: (bundler) => connect(options, bundler as Bundler) };
}
