import { type Outcome, PLUGIN_NAME, Session, touch } from "./session.ts";
import type { PluginOptions } from "./targets.ts";

export type { PluginOptions };

/** The parts of webpack's and Rspack's objects that are used here. */
interface Compilation {
  errors: { length: number; push(error: Error): unknown };
  warnings: { push(warning: Error): unknown };
}

interface Compiler {
  context: string;
  webpack: { WebpackError: new (message: string) => Error };
  watching?: { invalidate(): void } | undefined;
  hooks: {
    beforeRun: { tapPromise(name: string, action: () => Promise<void>): void };
    watchRun: { tapPromise(name: string, action: () => Promise<void>): void };
    watchClose: { tap(name: string, action: () => void): void };
    thisCompilation: { tap(name: string, action: (compilation: Compilation) => void): void };
    afterEmit: {
      tapPromise(name: string, action: (compilation: Compilation) => Promise<void>): void;
    };
  };
}

/** As it starts, the watcher takes any younger file for one that has changed since. */
const SETTLED_MS = 10_000;

function connect(options: PluginOptions, compiler: Compiler): void {
  const { hooks } = compiler;
  const [before, after] = [new Session(options, "before"), new Session(options, "after")];
  before.root = after.root = compiler.context;
  let isFirstBuild = true;
  let outcome: Outcome = { errors: [], warnings: [] };

  function report(compilation: Compilation, { errors, warnings }: Outcome): void {
    const asError = (message: string) =>
      new compiler.webpack.WebpackError(`[${PLUGIN_NAME}] ${message}`);
    for (const message of errors) compilation.errors.push(asError(message));
    for (const message of warnings) compilation.warnings.push(asError(message));
  }

  hooks.beforeRun.tapPromise(PLUGIN_NAME, async () => {
    outcome = await before.refresh();
  });
  hooks.watchRun.tapPromise(PLUGIN_NAME, async () => {
    outcome = await before.refresh();
    if (isFirstBuild) touch(before.outputs, new Date(Date.now() - SETTLED_MS));
    isFirstBuild = false;
    before.watch((_, hasWritten) => hasWritten || compiler.watching?.invalidate());
  });
  hooks.watchClose.tap(PLUGIN_NAME, () => before.close());
  hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => report(compilation, outcome));
  hooks.afterEmit.tapPromise(PLUGIN_NAME, async (compilation) => {
    if (compilation.errors.length === 0) report(compilation, await after.refresh());
  });
}

/** Generates the module for webpack and Rspack. With no input, it reads the config file. */
export default function embedAssets(options: PluginOptions = {}): {
  apply(compiler: Compiler): void;
} {
  return { apply: (compiler) => connect(options, compiler) };
}
