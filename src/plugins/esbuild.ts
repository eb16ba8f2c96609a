import { Build } from "./build.ts";
import { consoleLog, type Log, PLUGIN_NAME } from "./outcome.ts";
import { backdate, touch } from "./rebuild.ts";
import type { PluginOptions } from "./targets.ts";

export type { PluginOptions };

type Messages = { errors: { text: string }[]; warnings: { text: string }[] };
type Result = { errors: unknown[]; success?: boolean };

/** The part of esbuild's `PluginBuild` that is used here. Only Bun's has a `config`. */
interface Bundler {
  initialOptions?: { absWorkingDir?: string | undefined };
  config?: { root?: string | undefined };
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
function connectToBun(build: Build, bundler: Bundler): void {
  build.root = bundler.config?.root || ".";
  bundler.onStart(() => build.start(consoleLog));
  bundler.onEnd(async ({ success }) => {
    if (!success) return build.fail();
    await build.afterWrite(consoleLog);
    await build.finish(consoleLog);
  });
}

/**
 * esbuild takes files to watch only from a hook that claims a file, which would keep other plugins
 * from it. Nor does it say whether it is watching. So the inputs are polled between builds, until
 * the context is disposed, which for `esbuild.build` is at once.
 */
function connectToEsbuild(build: Build, bundler: Bundler): void {
  const { before } = build;
  build.root = bundler.initialOptions?.absWorkingDir || ".";
  let backdated: string[] = [];
  let isFirstBuild = true;

  async function finish({ errors }: Result): Promise<Messages> {
    const messages = await messagesOf((log) => (errors.length ? build.fail() : build.finish(log)));
    before.watch((_, hasWritten) => hasWritten || touch(before.outputs));
    return messages;
  }

  bundler.onStart(() => {
    // Every plugin is set up by now, so an `onEnd` that is added here runs after all of theirs.
    if (isFirstBuild) bundler.onEnd(finish);
    isFirstBuild = false;
    before.stopWatching();
    return messagesOf(async (log) => {
      await build.start(log);
      backdated = backdate(before.outputs);
    });
  });
  bundler.onEnd(({ errors }) => messagesOf((log) => errors.length > 0 || build.afterWrite(log)));
  bundler.onDispose?.(() => {
    before.stopWatching();
    // Tools such as make have to see that the module is new.
    touch(backdated);
  });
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
