// The hooks that Rollup, Rolldown and Vite share.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { toList } from "../base/validate.ts";
import type { Build } from "./build.ts";
import { type Outcome, PLUGIN_NAME, type Session, touch } from "./session.ts";

/** The part of a plugin's context that is used here. */
export interface Context {
  meta: { watchMode: boolean };
  addWatchFile(file: string): void;
  warn(message: string): void;
  error(message: string): never;
}

export interface RollupPlugin {
  name: string;
  options<Given extends object>(this: unknown, given: Given): Given | undefined;
  buildStart: { order: "pre"; sequential: true; handler(this: Context): Promise<void> };
  writeBundle: { order: "post"; sequential: true; handler(this: Context): Promise<void> };
  closeWatcher(): void;
}

/** A build of several bundles, which calls `finish` itself after the last. */
export interface App {
  isRunning: boolean;
  hasWritten: boolean;
}

/** What Vite can tell from a hook's context, and Rollup cannot. */
export interface Host {
  /** Whether the caller is a dev server, which generates the modules without these hooks. */
  isServing(context: unknown): boolean;
  appOf(context: unknown): App | undefined;
}

function report(context: Context, outcome: Outcome): void {
  for (const warning of outcome.warnings) context.warn(warning);
  if (outcome.errors.length > 0) context.error(outcome.errors.join("\n"));
}

/** Ends a build. A watcher would not survive an error this late, so it gets a warning. */
export async function finish(context: Context, build: Build, hasWritten: boolean): Promise<void> {
  const { errors, warnings } = await build.finish(hasWritten);
  if (build.isWatching) report(context, { errors: [], warnings: [...warnings, ...errors] });
  else report(context, { errors, warnings });
}

export function lastHook<Handler>(handler: Handler): {
  order: "post";
  sequential: true;
  handler: Handler;
} {
  return { order: "post", sequential: true, handler };
}

/** Makes a watcher build again when a session's errors or warnings change. */
class Rebuilder {
  readonly #session: Session;
  #watchedOutputs: string[] = [];
  /** A file to watch in place of a module that a failed run could not write. */
  #standIn: string | undefined;

  constructor(session: Session) {
    this.#session = session;
  }

  watch(context: Context): void {
    const { outputs } = this.#session;
    this.#watchedOutputs = outputs.filter((file) => existsSync(file));
    for (const file of this.#watchedOutputs) context.addWatchFile(file);
    if (this.#session.outcome.errors.length > 0 && !this.#watchesOutputs()) {
      this.#standIn ??= this.#createStandIn();
    }
    if (this.#standIn) context.addWatchFile(this.#standIn);
    this.#session.watch((_, hasWritten) => {
      if (this.#standIn && !this.#watchesOutputs()) touch([this.#standIn]);
      else if (!hasWritten) touch(this.#watchedOutputs);
    });
  }

  #watchesOutputs(): boolean {
    const { outputs } = this.#session;
    return outputs.length > 0 && outputs.every((file) => this.#watchedOutputs.includes(file));
  }

  #createStandIn(): string {
    const file = path.join(mkdtempSync(path.join(os.tmpdir(), "embed-assets-watch-")), "rebuild");
    writeFileSync(file, "");
    return file;
  }

  close(): void {
    this.#session.stopWatching();
    if (this.#standIn) rmSync(path.dirname(this.#standIn), { recursive: true, force: true });
    this.#standIn = undefined;
  }
}

/**
 * The hooks at the end of one bundle. As a plugin of their own, they can follow all the others. A
 * script need not call `close`, so `generateBundle` or `writeBundle` may be the last to run.
 */
function closingPlugin(build: Build, app: App | undefined, outputCount: number): object {
  /** Outputs that are being rendered or written, or that have failed. */
  let unfinished = 0;
  let isRenderedWithoutError = false;
  let hasWritten = false;
  let hasWrittenInput = false;
  /** Never reset, because Rolldown calls `buildStart` again for each output. */
  let writes = 0;

  function reportOnce(context: Context, outcome: Outcome): void {
    // Vite closes a bundle even after an error, which `closeBundle` must not report again.
    isRenderedWithoutError = outcome.errors.length === 0;
    report(context, outcome);
  }

  return {
    name: PLUGIN_NAME,
    buildStart() {
      unfinished = 0;
      isRenderedWithoutError = hasWritten = hasWrittenInput = false;
    },
    renderStart: {
      order: "pre",
      handler() {
        unfinished++;
        build.abandon();
      },
    },
    generateBundle: lastHook(async function (
      this: Context,
      _: unknown,
      __: unknown,
      isWrite: boolean,
    ) {
      isRenderedWithoutError = true;
      if (isWrite) return;
      unfinished--;
      if (!app?.isRunning) reportOnce(this, await build.finish(false));
    }),
    writeBundle: lastHook(async function (this: Context, output: { dir?: string; file?: string }) {
      hasWritten = true;
      if (app) app.hasWritten = true;
      hasWrittenInput ||= build.embeds(output.dir ?? path.dirname(output.file ?? "."));
      const isLastOutput = ++writes % outputCount === 0 && !app?.isRunning;
      if (--unfinished > 0 || !(isLastOutput || hasWrittenInput)) return;
      const isLast = build.isWatching && !app?.isRunning;
      reportOnce(this, await (isLast ? build.finish() : build.afterWrite()));
    }),
    closeBundle: lastHook(async function (this: Context, error?: unknown) {
      if (error || unfinished > 0 || !isRenderedWithoutError) return build.abandon();
      if (app?.isRunning) return;
      await finish(this, build, hasWritten);
    }),
  };
}

export function rollupHooks(build: Build, host?: Host): RollupPlugin {
  const rebuilder = new Rebuilder(build.before);
  let hasClosingPlugin = false;
  return {
    name: PLUGIN_NAME,
    options(given) {
      if (host?.isServing(this)) return undefined;
      const { plugins, output, cwd } = given as Record<string, unknown>;
      // `cwd` is Rolldown's root. Under Vite, the root comes from Vite's config instead.
      if (typeof cwd === "string" && !host) build.root = cwd;
      const closing = closingPlugin(build, host?.appOf(this), toList(output).length || 1);
      hasClosingPlugin = true;
      return { ...given, plugins: [...toList(plugins), closing] };
    },
    buildStart: {
      order: "pre",
      sequential: true,
      async handler() {
        if (host?.isServing(this)) return;
        build.isWatching = this.meta.watchMode;
        const outcome = await build.start();
        if (build.isWatching) rebuilder.watch(this);
        report(this, outcome);
      },
    },
    // In `output.plugins`, Rollup calls no other hook of this plugin.
    writeBundle: lastHook(async function (this: Context) {
      if (!hasClosingPlugin) report(this, await build.finish());
    }),
    closeWatcher: () => rebuilder.close(),
  };
}
