import { statSync } from "node:fs";
import { orNothing } from "../../templates/host.ts";
import { Build } from "./build.ts";
import { type Outcome, PLUGIN_NAME, touch } from "./session.ts";
import type { PluginOptions } from "./targets.ts";

export type { PluginOptions };

/** The parts of webpack's and Rspack's objects that are used here. */
interface Compilation {
  errors: { length: number; push(error: Error): unknown };
  warnings: { push(warning: Error): unknown };
}

interface AsyncHook<Argument> {
  tapPromise(
    options: string | { name: string; stage: number },
    action: (argument: Argument) => Promise<void>,
  ): void;
}

interface Compiler {
  context: string;
  outputPath: string;
  outputFileSystem: unknown;
  webpack: { WebpackError: new (message: string) => Error };
  watching?: { invalidate(): void } | undefined;
  hooks: {
    beforeRun: AsyncHook<unknown>;
    watchRun: AsyncHook<unknown>;
    watchClose: { tap(name: string, action: () => void): void };
    thisCompilation: { tap(name: string, action: (compilation: Compilation) => void): void };
    afterEmit: AsyncHook<Compilation>;
    done: AsyncHook<{ compilation: Compilation }>;
    failed: { tap(name: string, action: () => void): void };
  };
}

/** A new watcher rebuilds for any file younger than this, so a new module is given an older date. */
const BACKDATE_MS = 10_000;
const LAST_STAGE = Number.MAX_SAFE_INTEGER;

/** A dev server gives the compiler a filesystem in memory, unless it has `writeToDisk: true`. */
function writesToMemory({ outputFileSystem, outputPath }: Compiler): boolean {
  const theirs = outputFileSystem as { statSync?: typeof statSync } | null;
  const written = orNothing(() => theirs?.statSync?.(outputPath));
  return written !== undefined && written.ino !== orNothing(() => statSync(outputPath))?.ino;
}

/** An array of configs can share one plugin. `unfinished` holds its compilers that have not ended. */
function connect(options: PluginOptions, compiler: Compiler, unfinished: Set<Compiler>): void {
  const { hooks } = compiler;
  const build = new Build(options);
  build.root = compiler.context;
  unfinished.add(compiler);
  let outcome: Outcome = { errors: [], warnings: [] };

  function report(compilation: Compilation, { errors, warnings }: Outcome): void {
    const asError = (message: string) =>
      new compiler.webpack.WebpackError(`[${PLUGIN_NAME}] ${message}`);
    for (const message of errors) compilation.errors.push(asError(message));
    for (const message of warnings) compilation.warnings.push(asError(message));
  }

  const isServing = () => build.isWatching && writesToMemory(compiler);

  async function start(): Promise<void> {
    unfinished.add(compiler);
    outcome = await build.start();
  }

  hooks.beforeRun.tapPromise(PLUGIN_NAME, start);
  hooks.watchRun.tapPromise(PLUGIN_NAME, async () => {
    const isFirstBuild = !build.isWatching;
    build.isWatching = true;
    await start();
    if (isFirstBuild) touch(build.before.outputs, new Date(Date.now() - BACKDATE_MS));
    build.before.watch((_, hasWritten) => hasWritten || compiler.watching?.invalidate());
  });
  hooks.watchClose.tap(PLUGIN_NAME, () => {
    build.before.stopWatching();
    build.isWatching = false;
  });
  hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => report(compilation, outcome));
  hooks.afterEmit.tapPromise(PLUGIN_NAME, async (compilation) => {
    if (compilation.errors.length > 0 || isServing()) return;
    report(compilation, await build.afterWrite());
  });
  hooks.done.tapPromise({ name: PLUGIN_NAME, stage: LAST_STAGE }, async ({ compilation }) => {
    unfinished.delete(compiler);
    if (compilation.errors.length > 0 || isServing()) build.abandon();
    else report(compilation, await (unfinished.size > 0 ? build.afterWrite() : build.finish()));
  });
  hooks.failed.tap(PLUGIN_NAME, () => {
    unfinished.delete(compiler);
    build.abandon();
  });
}

/**
 * Generates the module for webpack and Rspack. With no input, it reads the config file.
 *
 * @example
 * // webpack.config.js
 * export default { plugins: [embedAssets({ input: "public", out: "src/assets.gen.js" })] };
 */
export default function embedAssets(options: PluginOptions = {}): {
  apply(compiler: Compiler): void;
} {
  const unfinished = new Set<Compiler>();
  return { apply: (compiler) => connect(options, compiler, unfinished) };
}
