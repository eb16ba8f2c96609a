import { Build } from "./build.ts";
import { checkAtExit } from "./exit.ts";
import {
  type App,
  type Context,
  finish,
  lastHook,
  type RollupPlugin,
  rollupHooks,
} from "./hooks.ts";
import { type Outcome, PLUGIN_NAME, Session } from "./session.ts";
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
  config: { build: { watch?: unknown } };
  environments: Record<string, { isBuilt: boolean }>;
  build(environment: unknown): Promise<unknown>;
}

interface VitePlugin extends RollupPlugin {
  sharedDuringBuild: true;
  configResolved(config: Config): void;
  buildApp: { order: "pre"; handler(builder: Builder): Promise<void> };
  configureServer(server: DevServer): Promise<void>;
  configureVitest(context: { vitest: { config: { watch: boolean } } }): Promise<void>;
  closeBundle(): void;
}

function environmentOf(context: unknown): { name: string; config: Config } | undefined {
  return (context as { environment?: { name: string; config: Config } } | undefined)?.environment;
}

/** Whether this is the main server of `vitest run`. A project's server has no watcher in any mode. */
function isVitestRun({ plugins, server }: Config): boolean {
  const names = plugins.map(({ name }) => name);
  const isVitest = names.some((name) => name.startsWith("vitest:"));
  return isVitest && !names.includes("vitest:project") && server.watch === null;
}

/** Errors show in the terminal and the overlay, and do not stop the server. */
async function serve(session: Session, { config: { logger }, ws }: DevServer): Promise<void> {
  let message = "";
  const showOverlay = () =>
    message && ws.send({ type: "error", err: { message, stack: "", plugin: PLUGIN_NAME } });
  function show({ errors, warnings }: Outcome, hasWritten: boolean): void {
    if (message && errors.length === 0 && !hasWritten) ws.send({ type: "full-reload" });
    message = errors.join("\n");
    for (const warning of warnings) logger.warn(`[${PLUGIN_NAME}] ${warning}`);
    if (message) logger.error(`[${PLUGIN_NAME}] ${message}`);
    showOverlay();
  }
  ws.on("connection", showOverlay);
  show(await session.refresh(), true);
  session.watch(show);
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
  // A session for each dev server, oldest first: a restart opens the new one before closing the old.
  const servers: Session[] = [];
  /** The state of each `buildApp`, keyed by its builder and by each of its environments. */
  const apps = new WeakMap<object, App>();

  async function startApp(builder: Builder): Promise<void> {
    const app = { isRunning: true, hasWritten: false };
    for (const key of [builder, ...Object.values(builder.environments)]) apps.set(key, app);
  }

  async function finishApp(this: Context, builder: Builder): Promise<void> {
    const app = apps.get(builder);
    if (!app) return;
    // If no hook has built an environment, Vite builds them all after this hook. That is too late.
    const environments = Object.values(builder.environments);
    if (!environments.some(({ isBuilt }) => isBuilt)) {
      for (const environment of environments) await builder.build(environment);
    }
    app.isRunning = false;
    // With `build.watch`, `builder.build` returns before the first bundle is written.
    if (app.hasWritten || !builder.config.build.watch) await finish(this, build, app.hasWritten);
  }

  /** Tests that run once must not pass on an old module. */
  function endWatchOrFail(session: Session): void {
    session.stopWatching();
    const { errors } = session.outcome;
    if (errors.length > 0) throw new Error(`[${PLUGIN_NAME}] ${errors.join("\n")}`);
    checkAtExit(session, { mustNotChange: true });
  }

  return {
    ...rollupHooks(build, {
      isServing(context) {
        const environment = environmentOf(context);
        return environment ? environment.config.command === "serve" : servers.length > 0;
      },
      appOf: (context) => apps.get(environmentOf(context) ?? {}),
    }),
    sharedDuringBuild: true,
    configResolved({ root, command, plugins }) {
      build.root = root;
      if (command !== "build") return;
      // Frameworks prerender in `buildApp` hooks that follow those of every plugin a user can list.
      const last = { name: PLUGIN_NAME, buildApp: lastHook(finishApp) };
      (plugins as object[]).push(last);
    },
    buildApp: { order: "pre", handler: startApp },
    async configureServer(server) {
      const session = new Session(options, "before");
      session.root = server.config.root;
      servers.push(session);
      await serve(session, server);
      if (isVitestRun(server.config)) endWatchOrFail(session);
    },
    async configureVitest({ vitest }) {
      if (!vitest.config.watch) servers.forEach(endWatchOrFail);
    },
    closeBundle() {
      const environment = environmentOf(this);
      // A dev server calls this once for each of its environments.
      const isServer = environment?.name === "client" && environment.config.command === "serve";
      if (isServer || !environment) servers.shift()?.stopWatching();
    },
  };
}
