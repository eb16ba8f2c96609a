// The hooks that Rollup, Rolldown and Vite share.
import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import { toList } from "../base/validate.ts";
import type { BuildEvents } from "./events.ts";
import { type Log, PLUGIN_NAME } from "./outcome.ts";
import { createStandIn, touch } from "./rebuild.ts";

/** The part of a plugin's context that is used here. */
export interface Context extends Log {
  meta: { watchMode: boolean };
  addWatchFile(file: string): void;
}

export interface RollupPlugin {
  name: string;
  options<Given extends object>(this: unknown, given: Given): Given | undefined;
  buildStart: { order: "pre"; sequential: true; handler(this: Context): Promise<void> };
  writeBundle: { order: "post"; sequential: true; handler(this: Context): Promise<void> };
  closeWatcher(): void;
}

type Environment = { name: string; config: { command: string } };

/** The environment that a hook is called for, in Vite 6 and later. */
export function environmentOf(context: unknown): Environment | undefined {
  return (context as { environment?: Environment } | undefined)?.environment;
}

export const LAST = { order: "post", sequential: true } as const;
const lastHook = <Handler>(handler: Handler) => ({ ...LAST, handler });

/**
 * The hooks at the end of one bundle. As a plugin of their own, they can follow all the others. A
 * script need not call `close`, so `generateBundle` or `writeBundle` may be the last to run.
 */
function closingPlugin(
  build: BuildEvents,
  outputCount: number,
  environment: string | undefined,
  usesModules: boolean,
): object {
  /** Never reset, because Rolldown calls `buildStart` again for each output. */
  let writes = 0;
  /** Whether the latest output got through all its hooks. A failed bundle is closed too. */
  let isComplete = false;
  return {
    name: PLUGIN_NAME,
    renderStart() {
      isComplete = false;
    },
    generateBundle: lastHook(function (this: Context, _: unknown, __: unknown, isWrite: boolean) {
      if (!isWrite && usesModules) build.keptInMemory(this);
      isComplete = !isWrite;
    }),
    writeBundle: lastHook(async function (this: Context, output: { dir?: string; file?: string }) {
      const isLast = ++writes % outputCount === 0;
      const dir = output.dir ?? path.dirname(output.file ?? ".");
      await build.wrote(this, { dir, hasMore: !isLast, part: environment });
      if (usesModules) build.usedModules(this);
      // A watcher need not close its bundles, and does not survive an error when it does.
      if (isLast && this.meta.watchMode) await build.finished(this);
      isComplete = true;
    }),
    closeBundle: lastHook(async function (this: Context, error?: unknown) {
      if (error || !isComplete) return build.failed();
      isComplete = false;
      const warn = (message: string) => this.warn(message);
      await build.finished(
        this.meta.watchMode ? { warn, error: warn } : this,
        environment,
        usesModules,
      );
    }),
  };
}

/**
 * The options of a bundle, with the closing plugin after all of its own. `usesModules` is false for
 * a bundle that our other hooks do not run in.
 */
export function withClosingPlugin<Given extends object>(
  given: Given,
  build: BuildEvents,
  environment: string | undefined,
  usesModules = true,
): Given {
  const { plugins, output } = given as Record<string, unknown>;
  const closing = closingPlugin(build, toList(output).length || 1, environment, usesModules);
  return { ...given, plugins: [...toList(plugins), closing] };
}

/** `isServing` is Vite's: it says that a dev server generates the modules, without these hooks. */
export function rollupHooks(
  build: BuildEvents,
  isServing?: (context: unknown) => boolean,
): RollupPlugin {
  let hasClosingPlugin = false;
  let standIn: string | undefined;

  /** Watches the modules, or a file in their place while a failed run has left one missing. */
  function watch(context: Context): void {
    const hasModules = build.modules.length > 0 && build.modules.every((it) => existsSync(it));
    if (!hasModules && build.errors.length > 0) standIn ??= createStandIn();
    const watched = standIn && !hasModules ? [standIn] : build.modules;
    for (const file of watched) context.addWatchFile(file);
    build.poll((_, hasWritten) => (hasWritten && hasModules) || touch(watched));
  }

  return {
    name: PLUGIN_NAME,
    options(given) {
      if (isServing?.(this)) return undefined;
      const { cwd } = given as Record<string, unknown>;
      // `cwd` is Rolldown's root. Under Vite, the root comes from Vite's config instead.
      if (typeof cwd === "string" && !isServing) build.foundRoot(cwd);
      hasClosingPlugin = true;
      return withClosingPlugin(given, build, environmentOf(this)?.name);
    },
    buildStart: {
      order: "pre",
      sequential: true,
      async handler() {
        if (isServing?.(this)) return;
        const { watchMode } = this.meta;
        await build.started(this, watchMode).finally(() => watchMode && watch(this));
      },
    },
    // In `output.plugins`, Rollup calls no other hook of this plugin.
    writeBundle: lastHook(async function (this: Context) {
      if (hasClosingPlugin) return;
      await build.wrote(this);
      await build.finished(this);
    }),
    closeWatcher() {
      build.stopPolling();
      if (standIn) rmSync(standIn, { force: true });
      standIn = undefined;
    },
  };
}
