import { pathsToWatch } from "../generator/changes.ts";
import { type Outcome, PLUGIN_NAME, Session } from "./session.ts";
import type { PluginOptions } from "./targets.ts";

export type { PluginOptions };

type Messages = { errors: { text: string }[]; warnings: { text: string }[] };

/** The part of esbuild's `PluginBuild` that is used here. Only Bun's has a `config`. */
interface Build {
  initialOptions?: { absWorkingDir?: string | undefined };
  config?: unknown;
  onStart(action: () => Promise<Messages | undefined>): void;
  onEnd(
    action: (result: { errors?: unknown[]; success?: boolean }) => Promise<Messages | undefined>,
  ): void;
  onLoad(
    options: { filter: RegExp },
    action: () => { watchFiles: string[]; watchDirs: string[] } | undefined,
  ): void;
}

function asMessages({ errors, warnings }: Outcome): Messages {
  return { errors: errors.map((text) => ({ text })), warnings: warnings.map((text) => ({ text })) };
}

/** Bun takes no messages from a plugin. */
function throwOrPrint({ errors, warnings }: Outcome): undefined {
  for (const warning of warnings) console.warn(`[${PLUGIN_NAME}] ${warning}`);
  if (errors.length > 0) throw new Error(`[${PLUGIN_NAME}] ${errors.join("\n")}`);
}

function connect(options: PluginOptions, build: Build): void {
  const [before, after] = [new Session(options, "before"), new Session(options, "after")];
  const isEsbuild = !build.config;
  const report = isEsbuild ? asMessages : throwOrPrint;
  before.root = after.root = (isEsbuild && build.initialOptions?.absWorkingDir) || ".";
  let hasNamedInputs = false;

  build.onStart(async () => {
    hasNamedInputs = false;
    return report(await before.refresh());
  });
  build.onEnd(async ({ errors = [], success = errors.length === 0 }) =>
    success ? report(await after.refresh()) : undefined,
  );
  if (!isEsbuild) return;
  // esbuild polls what a build names, and only then notes the module's state, so it rebuilds once.
  build.onLoad({ filter: /^/ }, () => {
    if (hasNamedInputs) return undefined;
    hasNamedInputs = true;
    const { files, directories } = pathsToWatch(before.plans, before.configFile);
    return { watchFiles: files, watchDirs: directories };
  });
}

/** Generates the module for esbuild and Bun. With no input, it reads the config file. */
export default function embedAssets(options: PluginOptions = {}): {
  name: string;
  setup(build: unknown): void;
} {
  return { name: PLUGIN_NAME, setup: (build) => connect(options, build as Build) };
}
