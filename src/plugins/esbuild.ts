import { rmSync } from "node:fs";
import { tryOrUndefined } from "../../templates/host.ts";
import { Build } from "./build.ts";
import type { BuildEvents } from "./events.ts";
import { consoleLog, type Log, type Outcome, PLUGIN_NAME, withPluginName } from "./outcome.ts";
import { createStandIn, standInPath, touch } from "./rebuild.ts";
import type { PluginOptions } from "./targets.ts";

export type { PluginOptions };

type Messages = { errors: { text: string }[]; warnings: { text: string }[] };
type Result = { errors: unknown[]; success?: boolean };
type Request = { path: string; kind: string; resolveDir: string };

/** The part of esbuild's `PluginBuild` that is used here. Only Bun's has a `config`. */
interface Bundler {
  initialOptions?: { absWorkingDir?: string; entryPoints?: object; write?: boolean };
  config?: { root?: string; outdir?: string; compile?: unknown };
  resolve(path: string, options: object): Promise<{ path: string }>;
  onResolve(options: { filter: RegExp }, action: (request: Request) => unknown): void;
  onLoad(options: { filter: RegExp }, action: () => unknown): void;
  onStart(action: () => Promise<unknown>): void;
  onEnd(action: (result: Result) => Promise<unknown>): void;
  onDispose?(action: () => void): void;
}

async function messagesOf(step: (log: Log) => unknown): Promise<Messages> {
  const { errors, warnings }: Messages = { errors: [], warnings: [] };
  await step({ warn: (text) => warnings.push({ text }), error: (text) => errors.push({ text }) });
  return { errors, warnings };
}

/** Bun ignores the messages that a callback returns, and starts all `onEnd` callbacks at once. */
function connectToBun(build: BuildEvents, bundler: Bundler): void {
  build.foundRoot(bundler.config?.root || ".");
  bundler.onStart(() => build.started(consoleLog));
  bundler.onEnd(async ({ success }) => {
    if (!success) return build.failed();
    await build.wrote(consoleLog, {
      isInMemory: !bundler.config?.outdir && !bundler.config?.compile,
    });
    await build.finished(consoleLog);
  });
}

/** Matches the entry points by their last names. A filter for every file would slow each build. */
function entryPointFilter({ initialOptions }: Bundler): RegExp {
  const names = Object.values(initialOptions?.entryPoints ?? {}).map((entry) =>
    `${entry?.in ?? entry}`
      .replace(/.*[\\/](?=.)|[\\/]$/gs, "")
      .replace(/[^\w*]/gu, ".")
      .replaceAll("*", ".*"),
  );
  return new RegExp(names.filter(Boolean).join("|") || "^$");
}

/**
 * esbuild takes files to watch only from a hook that claims a file, which would keep other plugins
 * from it. Nor does it say whether it is watching. So the inputs are polled between builds, until
 * the context is disposed, which for `esbuild.build` is at once.
 *
 * A changed module causes a rebuild. The repair of an error need not change it, so a build that our
 * error has failed anyway claims its entry point, and has esbuild watch a stand-in.
 */
function connectToEsbuild(build: BuildEvents, bundler: Bundler): void {
  build.foundRoot(bundler.initialOptions?.absWorkingDir || ".");
  let isFirstBuild = true;
  let hasFailed = false;
  let standIn: string | undefined;

  function watchStandIn(): { watchFiles: string[] } | undefined {
    if (!hasFailed || standIn) return undefined;
    standIn = standInPath();
    return { watchFiles: [standIn] };
  }

  async function resolveAndWatch({ path, kind, resolveDir }: Request): Promise<object | undefined> {
    const watched = kind === "entry-point" && watchStandIn();
    if (!watched) return undefined;
    const resolved = await bundler.resolve(path, { kind, resolveDir });
    if (resolved.path) return { ...resolved, ...watched };
    standIn = undefined;
    return undefined;
  }

  function onNewOutcome({ errors, warnings }: Outcome, hasWritten: boolean): void {
    if (standIn) tryOrUndefined(() => createStandIn(standIn));
    else if (hasWritten) return;
    // With no entry point to claim, only the module is left to end the failure.
    else if (hasFailed && errors.length === 0) touch(build.modules);
    else for (const it of [...warnings, ...errors]) console.error(withPluginName(it));
  }

  function stopWatching(): void {
    build.stopPolling();
    if (standIn) rmSync(standIn, { force: true });
    standIn = undefined;
  }

  async function finish({ errors }: Result): Promise<Messages> {
    const messages = await messagesOf((log) =>
      errors.length ? build.failed() : build.finished(log),
    );
    build.poll(onNewOutcome);
    return messages;
  }

  bundler.onStart(async () => {
    // Every plugin is set up by now, so an `onEnd` that is added here runs after all of theirs.
    if (isFirstBuild) bundler.onEnd(finish);
    isFirstBuild = false;
    stopWatching();
    const messages = await messagesOf((log) => build.started(log));
    hasFailed = messages.errors.length > 0;
    return messages;
  });
  // An earlier plugin may take an entry point from either hook, and a glob is never resolved.
  bundler.onResolve({ filter: entryPointFilter(bundler) }, resolveAndWatch);
  bundler.onLoad({ filter: entryPointFilter(bundler) }, watchStandIn);
  bundler.onEnd(({ errors }) => {
    const isInMemory = bundler.initialOptions?.write === false;
    return messagesOf((log) => errors.length > 0 || build.wrote(log, { isInMemory }));
  });
  bundler.onDispose?.(stopWatching);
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
  function setup(bundler: Bundler): void {
    (bundler.config ? connectToBun : connectToEsbuild)(new Build(options), bundler);
  }
  return { name: PLUGIN_NAME, setup };
}
