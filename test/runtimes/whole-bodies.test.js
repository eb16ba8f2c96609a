// Programs that expect a response to be complete, with its whole body, when the middleware returns.
import { once } from "node:events";
import http2 from "node:http2";
import https from "node:https";
import tls from "node:tls";
import express from "express";
import Koa from "koa";
import mocks from "node-mocks-http";
import serverless from "serverless-http";
import { beforeAll, describe, expect, test } from "vitest";
import { expectBytes, noise, onCleanUp, project, prose } from "../support/project.js";
import { createClients, writeCertificate } from "./slow-clients.js";
import { quietEnv, tools, withPackages } from "./tools.js";

const video = noise(3e6);

let p;
let site;
let certificate;
beforeAll(async () => {
  p = withPackages(
    project({ "in/video.mp4": video, "in/a.txt": "small", "in/large.txt": prose("a", 2e5) }),
  );
  await p.ok("in", "--http", "--no-compress", "-o", "site.mjs");
  await p.write({ "long.mp4": noise(20e6) }).ok("long.mp4", "--no-compress", "-o", "long.mjs");
  const { assets, createMiddleware } = await p.load("site.mjs");
  site = createMiddleware(assets);
  writeCertificate(p.dir);
  certificate = { key: p.read("key.pem"), cert: p.read("cert.pem") };
});

async function listenSecurely(protocol, listener) {
  const create = protocol === "http2" ? http2.createSecureServer : https.createServer;
  const server = create(certificate, listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  onCleanUp(() => server.close());
  return server.address().port;
}

async function download(protocol, listener) {
  const clients = createClients(protocol, await listenSecurely(protocol, listener));
  const { body } = await clients.download("/video.mp4");
  clients.hangUp();
  return body;
}

test.each([
  ["Express", () => express().use(site)],
  ["Koa", () => new Koa().use((ctx) => site(ctx.req, ctx.res))],
])("serverless-http returns a large file from %s", async (_, createApp) => {
  const event = { httpMethod: "GET", path: "/video.mp4", headers: {} };
  const { statusCode, body } = await serverless(createApp(), { binary: true })(event, {});
  expect(statusCode).toBe(200);
  expectBytes(Buffer.from(body, "base64"), video);
});

test("a response from node-mocks-http has ended when the call returns", () => {
  const { req, res } = mocks.createMocks({ url: "/video.mp4" });
  site(req, res);
  expect([res._isEndCalled(), res.getHeader("content-length")]).toEqual([true, "3000000"]);
});

test.each(["https", "http2"])("over %s, Koa does not cut a response short", async (protocol) => {
  // Without `ctx.respond = false`, Koa ends any response that is still open.
  const app = new Koa().use((ctx) => site(ctx.req, ctx.res));
  expectBytes(await download(protocol, app.callback()), video);
});

test.each(["https", "http2"])(
  "over %s, a wrapper of `end` can replace the body",
  async (protocol) => {
    const body = await download(protocol, (req, res) => {
      const end = res.end.bind(res);
      res.end = (chunk) => setImmediate(end, Buffer.from(chunk).reverse());
      site(req, res);
    });
    expectBytes(body, Buffer.from(video).reverse());
  },
);

test("a TLS connection answers pipelined requests in order, and batches its writes again", async () => {
  let socket;
  const port = await listenSecurely("https", (req, res) => {
    socket = req.socket;
    site(req, res);
  });
  const client = tls.connect({ host: "127.0.0.1", port, rejectUnauthorized: false });
  const ask = (path, more = "") => `GET ${path} HTTP/1.1\r\nHost: test\r\n${more}\r\n`;
  const paths = ["/video.mp4", "/a.txt", "/video.mp4"];
  client.write(paths.map((path) => ask(path)).join("") + ask("/a.txt", "Connection: close\r\n"));
  const received = Buffer.concat(await client.toArray()).toString("latin1");
  const bodies = received.split(/HTTP\/1\.1 200 OK\r\n[\s\S]*?\r\n\r\n/).slice(1);
  const expected = [video.toString("latin1"), "small"];
  expect(bodies.map((it, i) => it === expected[i % 2])).toEqual([true, true, true, true]);
  expect(socket._writev).toBe(tls.TLSSocket.prototype._writev);
});

const deno = [
  tools.deno,
  "run",
  "--no-lock",
  "--allow-env",
  "--allow-sys",
  "--allow-net=127.0.0.1",
];

/** Runs `code`, which can use the module's exports, and gives all that it printed. */
function runOn(command, code) {
  p.write({
    "main.mjs": `import { assets, createHandler, createMiddleware } from "./site.mjs";\n${code}`,
  });
  const { stdout, stderr, error } = p.exec(command[0], [...command.slice(1), "main.mjs"], {
    env: { ...quietEnv, NO_COLOR: "1" },
    timeout: 30_000,
  });
  return stdout + stderr + (error ?? "");
}

test("on Deno, a TLS connection answers the request after a large file", () => {
  const code = `import https from "node:https";
    const server = https.createServer(${JSON.stringify(certificate)}, createMiddleware(assets));
    server.listen(0, "127.0.0.1", async () => {
      const agent = new https.Agent({ keepAlive: true, maxSockets: 1, rejectUnauthorized: false });
      for (const path of ["/video.mp4", "/a.txt"]) {
        const response = await new Promise((resolve) => https.get({ host: "127.0.0.1", port: server.address().port, path, agent }, resolve));
        console.log((await response.toArray()).reduce((sum, it) => sum + it.length, 0), response.req.reusedSocket);
      }
      process.exit(0);
    });`;
  expect(runOn(deno, code)).toBe("3000000 false\n5 true\n");
});

test("on Deno, a TLS connection answers pipelined requests for large files", () => {
  const code = `import https from "node:https";
    import tls from "node:tls";
    const server = https.createServer(${JSON.stringify(certificate)}, createMiddleware(assets));
    server.listen(0, "127.0.0.1", async () => {
      const client = tls.connect({ host: "127.0.0.1", port: server.address().port, rejectUnauthorized: false });
      const ask = (path, more = "") => "GET " + path + " HTTP/1.1\\r\\nHost: test\\r\\n" + more + "\\r\\n";
      client.write(ask("/a.txt") + ask("/large.txt") + ask("/video.mp4", "Connection: close\\r\\n"));
      const chunks = await client.toArray();
      console.log(chunks.map((it) => it.toString("latin1")).join("").match(/HTTP.1.1 200 OK/g).length);
      process.exit(0);
    });`;
  expect(runOn(deno, code)).toBe("3\n");
});

describe.each(["http", "https"])("over %s, a bare server sends a large file and closes", (name) => {
  // The file is more than the operating system takes at once. A listener for "request" would make
  // the middleware end the response at once, so `emit` is what finds the response.
  const code = () => `import server from "node:${name}";
    import long from "./long.mjs";
    const it = server.createServer(${JSON.stringify(name === "https" ? certificate : {})}, createMiddleware(long));
    const emit = it.emit.bind(it);
    let res;
    it.emit = (event, ...rest) => {
      if (event === "request") res = rest[1];
      return emit(event, ...rest);
    };
    it.listen(0, "127.0.0.1", () => {
      const options = { host: "127.0.0.1", port: it.address().port, path: "/long.mp4", agent: new server.Agent({ keepAlive: true }), rejectUnauthorized: false };
      server.get(options, async (response) => {
        it.close();
        const length = (await response.toArray()).reduce((sum, it) => sum + it.length, 0);
        while (!res.writableEnded) await new Promise((resolve) => setTimeout(resolve, 10));
        options.agent.destroy();
        console.log(length);
      });
    });`;
  test.each([
    ["the newest Node", [tools.node]],
    ["Bun", [tools.bun]],
    ["Deno", deno],
  ])("on %s", (_, command) => expect(runOn(command, code())).toBe("20000000\n"));
});

test("on Bun, a second listener of the server finds the response ended", () => {
  const code = `import { createServer } from "node:http";
    const server = createServer(createMiddleware(assets)).on("request", (_, res) => console.log(res.writableEnded));
    server.listen(0, "127.0.0.1", async () => {
      await (await fetch("http://127.0.0.1:" + server.address().port + "/video.mp4")).arrayBuffer();
      process.exit(0);
    });`;
  expect(runOn([tools.bun], code)).toBe("true\n");
});

test("a large text from createHandler passes through compression with no warning", () => {
  const code = `import { getRequestListener } from "@hono/node-server";
    import compression from "compression";
    import express from "express";
    const app = express().use(compression(), getRequestListener(createHandler(assets)));
    const server = app.listen(0, "127.0.0.1", async () => {
      const response = await fetch("http://127.0.0.1:" + server.address().port + "/large.txt");
      console.log(response.headers.has("content-encoding"), (await response.text()).length);
      process.exit(0);
    });`;
  expect(runOn([tools.node], code)).toBe(`true ${prose("a", 2e5).length}\n`);
});
