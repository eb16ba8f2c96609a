import { type RollupPlugin, rollupHooks } from "./hooks.ts";
import { type Outcome, PLUGIN_NAME, Session } from "./session.ts";
import type { PluginOptions } from "./targets.ts";

export type { PluginOptions };

type Payload =
  | { type: "full-reload" }
  | { type: "error"; err: { message: string; stack: string; plugin: string } };

/** The part of Vite's dev server that is used here. */
interface DevServer {
  config: { logger: { warn(message: string): void; error(message: string): void } };
  ws: { send(payload: Payload): void; on(event: "connection", listener: () => void): void };
}

interface VitePlugin extends RollupPlugin {
  configResolved(config: { root: string }): void;
  configureServer(server: DevServer): Promise<void>;
  closeBundle(): void;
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

/** Generates the module for Vite's builds and dev server. With no input, it reads the config file. */
export default function embedAssets(options: PluginOptions = {}): VitePlugin {
  const [before, after] = [new Session(options, "before"), new Session(options, "after")];
  // A restart configures the new server before it closes the old one.
  const servers: Session[] = [];
  return {
    ...rollupHooks(before, after, () => servers.length > 0),
    configResolved({ root }) {
      before.root = after.root = root;
    },
    configureServer(server) {
      const session = Object.assign(new Session(options, "before"), { root: before.root });
      servers.push(session);
      return serve(session, server);
    },
    closeBundle() {
      // The server calls this once for each of its environments.
      if ((Object(this).environment?.name ?? "client") === "client") servers.shift()?.close();
    },
  };
}
