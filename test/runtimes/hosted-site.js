// Serves ./site.mjs on any runtime, and prints the port. The benchmark of slow clients runs it too.
// Arguments: a name from `listeners` or "handler", and "http", "https" or "http2".
import fs from "node:fs";
import http from "node:http";
import http2 from "node:http2";
import https from "node:https";
import process from "node:process";
import { pathToFileURL } from "node:url";

const [kind, protocol] = process.argv.slice(2);
const { assets, createHandler, createMiddleware } = await import(pathToFileURL("site.mjs").href);
const { Bun, Deno } = globalThis;

/** The server's memory, after it has collected its garbage. */
async function usage() {
  for (let round = 0; round < 3; round++) {
    await new Promise((resolve) => setTimeout(resolve, 20));
    if (Bun) Bun.gc(true);
    else globalThis.gc();
  }
  return JSON.stringify({ ...process.memoryUsage(), reads });
}

let reads = 0;
const counted = { ...assets };
for (const method of ["readFile", "gzipBytes", "brotliBytes"]) {
  counted[method] = (path) => {
    const bytes = assets[method](path);
    if (bytes) reads++;
    return bytes;
  };
}

const handler = createHandler(counted);
const answer = (request) =>
  request.url.endsWith("/usage") ? usage().then((it) => new Response(it)) : handler(request);

const listeners = {
  middleware: () => createMiddleware(counted),
  async hono() {
    const { Hono } = await import("hono");
    const { getRequestListener } = await import("@hono/node-server");
    const app = new Hono().use(async (c, next) => {
      await next();
      // Setting a header makes Hono wrap the body in a new Response.
      c.header("x-frame-options", "DENY");
    });
    return getRequestListener(app.get("*", (c) => handler(c.req.raw)).fetch);
  },
  async compression() {
    const { default: compression } = await import("compression");
    const [compress, site] = [compression(), createMiddleware(counted, { compress: false })];
    return (req, res) => compress(req, res, () => site(req, res));
  },
  async "express.static"() {
    const { default: express } = await import("express");
    return express().use(express.static("site"));
  },
};

const announce = ({ port }) => console.log(`127.0.0.1:${port}`);
const address = { hostname: "127.0.0.1", port: 0 };
const tls = { key: fs.readFileSync("key.pem", "utf8"), cert: fs.readFileSync("cert.pem", "utf8") };

if (kind === "handler" && Bun) {
  announce(Bun.serve({ ...address, idleTimeout: 0, fetch: answer }));
} else if (kind === "handler") {
  Deno.serve({ ...address, ...(protocol !== "http" && tls), onListen: announce }, answer);
} else {
  const listener = await listeners[kind]();
  const create = {
    http: http.createServer,
    https: https.createServer,
    http2: http2.createSecureServer,
  };
  const server = create[protocol](protocol === "http" ? {} : tls, listener);
  // The listener stays the server's own, as in a real program, so /usage is answered before it.
  const emit = server.emit.bind(server);
  server.emit = (event, ...args) =>
    event === "request" && args[0].url === "/usage"
      ? usage().then((it) => args[1].end(it))
      : emit(event, ...args);
  server.listen(0, "127.0.0.1", () => announce(server.address()));
}
