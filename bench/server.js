// One contender of the serving benchmarks. It prints its port, and its usage on each input line.
import fs from "node:fs";
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";
import sirv from "sirv";

const [kind, path, source] = process.argv.slice(2);

async function underHono(handler) {
  const { Hono } = await import("hono");
  const { getRequestListener } = await import("@hono/node-server");
  return getRequestListener(new Hono().get("*", handler).fetch);
}

const listeners = {
  async ours() {
    const { assets, createMiddleware } = await import(pathToFileURL("site.mjs"));
    return createMiddleware(assets);
  },
  async hono() {
    const { assets, createHandler } = await import(pathToFileURL(source));
    const site = createHandler(assets);
    return underHono((c) => site(c.req.raw));
  },
  async serveStatic() {
    const { serveStatic } = await import("@hono/node-server/serve-static");
    return underHono(serveStatic({ root: source }));
  },
  sirv: () => sirv("site", { gzip: true, etag: true }),
  bare() {
    const body = fs.readFileSync(`site${path}.gz`);
    const headers = {
      "content-type": "text/javascript",
      "content-encoding": "gzip",
      "content-length": body.length,
    };
    return (_request, response) => response.writeHead(200, headers).end(body);
  },
};

const server = createServer(await listeners[kind]());
server.listen(0, "127.0.0.1", () => console.log(server.address().port));
process.stdin.on("end", process.exit).on("data", () => {
  const { user, system } = process.cpuUsage();
  console.log(JSON.stringify({ memory: process.memoryUsage.rss(), cpu: (user + system) / 1000 }));
});
