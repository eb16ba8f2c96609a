// It does not import Vitest, so a child process can use it too.
import { once } from "node:events";
import http from "node:http";
import https from "node:https";

/** TLS with a shared key, which needs no certificate. */
const psk = Buffer.alloc(32, "test");
const sharedKey = { ciphers: "PSK+HIGH", maxVersion: "TLSv1.2", checkServerIdentity() {} };

/** Serves over `"http"` or `"https"`. `get` gives a response without reading its body. */
export async function serveOver(protocol, listener) {
  const module = { http, https }[protocol];
  const server = module.createServer({ ...sharedKey, pskCallback: () => psk }, listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = { host: "127.0.0.1", port: server.address().port, agent: false };
  const client = { ...address, ...sharedKey, pskCallback: () => ({ psk, identity: "test" }) };
  const get = async (path, headers) =>
    (await once(module.get({ ...client, path, headers }), "response"))[0];
  return { server, get };
}
