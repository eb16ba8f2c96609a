import { statSync } from "node:fs";
import { tryOrUndefined } from "../../templates/host.ts";
import { Build } from "./build.ts";
import type { BuildEvents } from "./events.ts";
import { type Log, PLUGIN_NAME, withPluginName } from "./outcome.ts";
import { backdate } from "./rebuild.ts";
import type { PluginOptions } from "./targets.ts";

export type { PluginOptions };

/** The parts of webpack's and Rspack's objects that are used here. */
interface Compilation {
  errors: { length: number; push(...errors: Error[]): unknown };
  warnings: { push(...warnings: Error[]): unknown };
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

const LAST_STAGE = Number.MAX_SAFE_INTEGER;

/** A dev server gives the compiler a filesystem in memory, unless it has `writeToDisk: true`. */
function writesToMemory({ outputFileSystem, outputPath }: Compiler): boolean {
  const theirs = outputFileSystem as { statSync?: typeof statSync } | null;
  const written = tryOrUndefined(() => theirs?.statSync?.(outputPath));
  return written !== undefined && written.ino !== tryOrUndefined(() => statSync(outputPath))?.ino;
}

function connect(build: BuildEvents, compiler: Compiler): void {
  const { hooks } = compiler;
  build.foundRoot(compiler.context);
  build.addedPart(compiler);
  let isWatching = false;
  /** The messages of `build.started`, which runs before there is a compilation to take them. */
  let early = { errors: [] as Error[], warnings: [] as Error[] };

  function logTo({ errors, warnings }: Compilation): Log {
    const asError = (text: string) => new compiler.webpack.WebpackError(withPluginName(text));
    return { warn: (it) => warnings.push(asError(it)), error: (it) => errors.push(asError(it)) };
  }

  function start(): Promise<void> {
    build.addedPart(compiler);
    early = { errors: [], warnings: [] };
    return build.started(logTo(early), isWatching);
  }

  hooks.beforeRun.tapPromise(PLUGIN_NAME, start);
  hooks.watchRun.tapPromise(PLUGIN_NAME, async () => {
    const isFirstBuild = !isWatching;
    isWatching = true;
    await start();
    if (isFirstBuild) backdate(build.modules);
    build.poll((_, hasWritten) => hasWritten || compiler.watching?.invalidate());
  });
  hooks.watchClose.tap(PLUGIN_NAME, () => {
    isWatching = false;
    build.endedWatch();
  });
  hooks.thisCompilation.tap(PLUGIN_NAME, ({ errors, warnings }) => {
    errors.push(...early.errors);
    warnings.push(...early.warnings);
  });
  hooks.afterEmit.tapPromise(PLUGIN_NAME, async (compilation) => {
    const isInMemory = writesToMemory(compiler);
    if (compilation.errors.length > 0 || (isWatching && isInMemory)) return;
    await build.wrote(logTo(compilation), {
      dir: compiler.outputPath,
      hasDependents: true,
      isInMemory,
      part: compiler,
    });
  });
  hooks.done.tapPromise({ name: PLUGIN_NAME, stage: LAST_STAGE }, async ({ compilation }) => {
    if (compilation.errors.length > 0) build.failed();
    else await build.finished(logTo(compilation), compiler);
  });
  hooks.failed.tap(PLUGIN_NAME, () => build.failed());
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
  // An array of configs can share one plugin, whose build then ends with the last compiler.
  let first: Build | undefined;
  return {
    apply(compiler) {
      const build = new Build(options, first);
      first ??= build;
      connect(build, compiler);
    },
  };
}
