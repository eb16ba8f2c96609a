import { Build } from "./build.ts";
import type { BuildEvents } from "./events.ts";
import {
  type Context,
  environmentOf,
  LAST,
  type RollupPlugin,
  rollupHooks,
  withClosingPlugin,
} from "./hooks.ts";
import { consoleLog, type Outcome, PLUGIN_NAME, withPluginName } from "./outcome.ts";
import type { PluginOptions } from "./targets.ts";

export type { PluginOptions };

type Payload =
  | { type: "full-reload" }
  | { type: "error"; err: { message: string; stack: string; plugin: string } };

// The parts of Vite's and Vitest's objects that are used here.
interface Config {
  root: string;
  command: string;
  plugins: readonly { name: string }[];
  server: { watch?: unknown };
  logger: { warn(message: string): void; error(message: string): void };
}

interface DevServer {
  config: Config;
  ws: { send(payload: Payload): void; on(event: "connection", listener: () => void): void };
}

interface Builder {
  environments: Record<string, { isBuilt: boolean }>;
}

interface VitePlugin extends RollupPlugin {
  sharedDuringBuild: true;
  configResolved(config: Config): void;
  buildApp: { order: "pre"; handler(): Promise<void> };
  configureServer(server: DevServer): Promise<void>;
  configureVitest(context: { vitest: { config: { watch: boolean } } }): Promise<void>;
  closeBundle(): void;
}

/** The part of a build that is Vite's `buildApp` hooks. Each environment is a part by its name. */
const APP = Symbol("buildApp");

/** Whether this is the main server of `vitest run`. A project's server has no watcher in any mode. */
function isVitestRun({ plugins, server }: Config): boolean {
  const names = plugins.map(({ name }) => name);
  const isVitest = names.some((name) => name.startsWith("vitest:"));
  return isVitest && !names.includes("vitest:project") && server.watch === null;
}

/** Errors show in the terminal and the overlay, and do not stop the server. */
async function serve(server: BuildEvents, { config: { logger }, ws }: DevServer): Promise<void> {
  let message = "";
  const showOverlay = () =>
    message && ws.send({ type: "error", err: { message, stack: "", plugin: PLUGIN_NAME } });
  function show({ errors, warnings }: Outcome, hasWritten: boolean): void {
    if (message && errors.length === 0 && !hasWritten) ws.send({ type: "full-reload" });
    message = errors.join("\n");
    for (const warning of warnings) logger.warn(withPluginName(warning));
    if (message) logger.error(withPluginName(message));
    showOverlay();
  }
  ws.on("connection", showOverlay);
  await server.startedServing(show);
}

/**
 * Generates the module for Vite and Vitest. With no input, it reads the config file.
 *
 * @example
 * // vite.config.js
 * export default { plugins: [embedAssets({ input: "public", out: "src/assets.gen.ts" })] };
 */
export default function embedAssets(options: PluginOptions = {}): VitePlugin {
  const build = new Build(options);
  // A build for each dev server, oldest first: a restart opens the new one before closing the old.
  const servers: BuildEvents[] = [];
  const hooks = rollupHooks(build, isServing);
  /** The environments that have run our hooks. `applyToEnvironment` can keep them out of others. */
  const applied = new Set<string | undefined>();
  /** The environments that Vite has yet to start, once the `buildApp` hooks have left them to it. */
  let unbuilt = new Set<string>();

  async function finishApp(this: Context, { environments }: Builder): Promise<void> {
    // If no hook has built an environment, Vite goes on to build them all.
    if (!Object.values(environments).some(({ isBuilt }) => isBuilt)) {
      unbuilt = new Set(Object.keys(environments));
      for (const name of unbuilt) build.addedPart(name);
    }
    await build.finished(this, APP);
  }

  /** An environment without our hooks may still write what is to be embedded, so its end counts. */
  function awaitOtherEnvironment(this: unknown, given: object): object | undefined {
    const name = environmentOf(this)?.name ?? "";
    if (!unbuilt.delete(name) || applied.has(name)) return undefined;
    if (applied.size > 0) return withClosingPlugin(given, build, name, false);
    // No build of ours has started yet. If one does, it ends after this one.
    build.skippedPart(name);
    return undefined;
  }

  /** Tests that run once must not pass on an old module. */
  function endWatchOrFail(server: BuildEvents): void {
    server.endedWatch();
    if (server.errors.length > 0) consoleLog.error(server.errors.join("\n"));
  }

  function isServing(context: unknown): boolean {
    const environment = environmentOf(context);
    return environment ? environment.config.command === "serve" : servers.length > 0;
  }

  return {
    ...hooks,
    options(given) {
      applied.add(environmentOf(this)?.name);
      return hooks.options.call(this, given) as typeof given | undefined;
    },
    sharedDuringBuild: true,
    configResolved({ root, command, plugins }) {
      build.foundRoot(root);
      if (command !== "build") return;
      // Frameworks prerender in `buildApp` hooks that follow those of every plugin a user can list.
      (plugins as object[]).push({
        name: PLUGIN_NAME,
        buildApp: { ...LAST, handler: finishApp },
        options: awaitOtherEnvironment,
      });
    },
    buildApp: { order: "pre", handler: async () => build.addedPart(APP) },
    async configureServer(devServer) {
      const server = new Build(options);
      server.foundRoot(devServer.config.root);
      servers.push(server);
      await serve(server, devServer);
      if (isVitestRun(devServer.config)) endWatchOrFail(server);
    },
    async configureVitest({ vitest }) {
      if (!vitest.config.watch) servers.forEach(endWatchOrFail);
    },
    closeBundle() {
      // A dev server calls this once for each of its environments.
      const isClient = (environmentOf(this)?.name ?? "client") === "client";
      const server = isClient && isServing(this) ? servers.shift() : undefined;
      server?.stopPolling();
      server?.usedModules(consoleLog);
    },
  };
}
