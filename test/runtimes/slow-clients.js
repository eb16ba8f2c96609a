// Clients for hosted-site.js that can stop reading. The benchmark of slow clients uses them too.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import http2 from "node:http2";
import https from "node:https";
import { fileURLToPath } from "node:url";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

const runtimes = {
  "Node 20": [here("node_modules/node-20/bin/node"), "--expose-gc"],
  "the newest Node": [here("node_modules/node/bin/node"), "--expose-gc"],
  Bun: [here("node_modules/.bin/bun")],
  Deno: [
    ...[here("node_modules/.bin/deno"), "run", "--no-lock", "--v8-flags=--expose-gc"],
    ...["--allow-read", "--allow-env", "--allow-sys", "--allow-net=127.0.0.1"],
  ],
};

/** The command and arguments that start hosted-site.js. */
export function hostCommand(runtime, kind, protocol) {
  const [command, ...flags] = runtimes[runtime];
  return [command, [...flags, here("hosted-site.js"), kind, protocol]];
}

/** Writes key.pem and a self-signed cert.pem. */
export function writeCertificate(cwd) {
  const args = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test";
  execFileSync("openssl", `${args} -keyout key.pem -out cert.pem`.split(" "), {
    cwd,
    stdio: "pipe",
  });
}

export const connectHttp2 = (port) =>
  http2.connect(`https://127.0.0.1:${port}`, { rejectUnauthorized: false });

/** Sends a request on a connection, and gives the response without reading its body. */
export async function askHttp2(session, path, headers = {}) {
  const body = session.request({ ":path": path, ...headers });
  const [received] = await once(body, "response");
  return { status: received[":status"], headers: received, body };
}

/** Each request has a connection of its own, which stays open until `hangUp`. */
export function createClients(protocol, port) {
  const connections = [];
  async function ask(path, headers = {}) {
    if (protocol === "http2") {
      connections.push(connectHttp2(port));
      return askHttp2(connections.at(-1), path, headers);
    }
    const options = { host: "127.0.0.1", port, path, headers, rejectUnauthorized: false };
    connections.push({ http, https }[protocol].get({ ...options, agent: false }));
    const [body] = await once(connections.at(-1), "response");
    return { status: body.statusCode, headers: body.headers, body };
  }
  async function download(path, headers) {
    const response = await ask(path, headers);
    return { ...response, body: Buffer.concat(await response.body.toArray()) };
  }
  return {
    ask,
    download,
    usage: async () => JSON.parse((await download("/usage")).body),
    hangUp() {
      for (const connection of connections.splice(0)) connection.destroy();
    },
  };
}

/**
 * The bytes that each of `count` clients adds to a server, when they take turns to ask for `paths`
 * and then read nothing. The caller has to have downloaded each path before.
 */
export async function costOfStalling(clients, count, paths, headers) {
  const before = await clients.usage();
  for (let i = 0; i < count; i++) await clients.ask(paths[i % paths.length], headers);
  const after = await clients.usage();
  // Resident memory does not grow while a runtime reuses what it had freed and kept.
  return Math.max(after.rss - before.rss, after.arrayBuffers - before.arrayBuffers) / count;
}
