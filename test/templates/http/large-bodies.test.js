// What a program sees of a large body. test/runtimes/slow-clients.test.js measures the memory.
import { once } from "node:events";
import http2 from "node:http2";
import { Readable, Writable } from "node:stream";
import { fromFiles } from "embed-assets/fs";
import { withFaults } from "embed-assets/testing";
import { afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { expectBytes, noise, onCleanUp, project } from "../../support/project.js";
import { serveOver } from "../../support/servers.js";

const video = noise(700_001);

let site;
beforeAll(async () => {
  const p = project({ "in/video.mp4": video });
  await p.ok("in", "--http", "-o", "site.mjs");
  site = await p.load("site.mjs");
});
afterEach(() => vi.unstubAllGlobals());

/** Asks with a response that has only what the `Middleware` type names, and returns the body. */
function bodyFrom(middleware, url, headers = {}) {
  const end = vi.fn();
  middleware({ url, headers }, { getHeader() {}, writeHead() {}, end });
  expect(end).toHaveBeenCalledOnce();
  return end.mock.calls[0][0];
}

describe("responses in flight share a body that has left the cache", () => {
  /** Each file fills the usual cache, so reading one drops the other. Its encodings are made up. */
  function serve(state = { sha256: "1" }) {
    const fs = withFaults(fromFiles({ a: "", b: "" }));
    const size = 2 ** 25;
    const read = vi.fn(() => new Uint8Array(size));
    const stat = (path) => ({ ...fs.stat(path), size, gzipSize: size, ...state });
    const methods = { stat, readFile: read, gzipBytes: read, brotliBytes: read };
    return { read, middleware: site.createMiddleware({ ...fs, ...methods }) };
  }

  test.each([
    { "accept-encoding": "identity" },
    { "accept-encoding": "gzip" },
    { "accept-encoding": "br" },
    { range: "bytes=5-" },
  ])("with %j", (headers) => {
    const { middleware, read } = serve();
    const bodies = ["/a", "/b", "/a", "/b"].map((url) => bodyFrom(middleware, url, headers));
    expect(new Set(bodies.map((it) => it.buffer)).size).toBe(2);
    expect(read).toHaveBeenCalledTimes(2);
  });

  test("unless the file has changed", () => {
    const state = { sha256: "1" };
    const { middleware } = serve(state);
    const [old] = ["/a", "/b"].map((url) => bodyFrom(middleware, url));
    state.sha256 = "2";
    expect(bodyFrom(middleware, "/a").buffer === old.buffer).toBe(false);
  });
});

test("a short range does not keep the whole file in memory", () => {
  const body = bodyFrom(site.createMiddleware(site.assets), "/video.mp4", { range: "bytes=5-9" });
  expectBytes(new Uint8Array(body.buffer), video.subarray(5, 10));
});

test.each(["http", "https"])("a long range has the right bytes over %s", async (protocol) => {
  const { server, get } = await serveOver(protocol, site.createMiddleware(site.assets));
  onCleanUp(() => server.close());
  const response = await get("/video.mp4", { range: "bytes=1000-" });
  expectBytes(Buffer.concat(await response.toArray()), video.subarray(1000));
});

test("a TLS connection that has carried many large bodies still works, and joins small writes", async () => {
  const batches = [];
  const socket = new Writable({ writev: (chunks, done) => batches.push(chunks) && done() });
  const request = { url: "/video.mp4", headers: {}, socket };
  socket.encrypted = true;
  const middleware = site.createMiddleware(site.assets);
  for (let i = 0; i < 20_000; i++)
    middleware(request, { getHeader() {}, writeHead() {}, end() {} });
  const sendTogether = (...chunks) => {
    socket.cork();
    for (const chunk of chunks) socket.write(chunk);
    socket.uncork();
  };
  socket._write = (chunk, _, done) => batches.push([{ chunk }]) && setImmediate(done);
  sendTogether(video);
  await once(socket, "drain");
  expect(batches.splice(0)).toHaveLength(Math.ceil(video.length / 16384));
  sendTogether("headers", "body");
  expect(batches.map((it) => it.length)).toEqual([2]);
});

test("a response with no stream gets the whole body in one call", () => {
  expectBytes(bodyFrom(site.createMiddleware(site.assets), "/video.mp4"), video);
});

test("a mock whose socket throws on every property gets the whole body", () => {
  const socket = new Proxy({}, { get: () => expect.unreachable("Method not implemented") });
  const end = vi.fn();
  site.createMiddleware(site.assets)(
    { url: "/video.mp4", headers: {}, socket },
    { getHeader() {}, writeHead() {}, end },
  );
  expectBytes(end.mock.calls[0][0], video);
});

test("a mock that inherits its methods and has no socket gets the whole body", () => {
  const end = vi.fn();
  const response = Object.create({ getHeader() {}, writeHead() {}, end });
  site.createMiddleware(site.assets)({ url: "/video.mp4", headers: {} }, response);
  expectBytes(end.mock.calls[0][0], video);
});

test("over HTTP/2, the response ends in one call, and the connection gets a piece at a time", async () => {
  const middleware = site.createMiddleware(site.assets);
  const seen = {};
  const server = http2.createServer((req, res) => {
    const [end, write] = [vi.spyOn(res, "end"), vi.spyOn(req.stream, "_write")];
    middleware(req, res);
    Object.assign(seen, { hasEnded: res.writableEnded, ends: [...end.mock.calls], write });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const session = http2.connect(`http://127.0.0.1:${server.address().port}`);
  onCleanUp(() => server.close() && session.destroy());
  expectBytes(Buffer.concat(await session.request({ ":path": "/video.mp4" }).toArray()), video);
  expect([seen.hasEnded, seen.ends.length]).toEqual([true, 1]);
  expectBytes(seen.ends[0][0], video);
  expect(seen.write).toHaveBeenCalledTimes(Math.ceil(video.length / 16384));
});

describe("the body of a large Response", () => {
  function createFetch() {
    const handler = site.createHandler(site.assets);
    return (headers) => handler(new Request("http://localhost/video.mp4", { headers }));
  }

  async function countPieces(handler, url, more = {}) {
    const { body } = handler(new Request(url, { headers: { host: "localhost", ...more } }));
    return (await Readable.from(body).toArray()).length;
  }

  test("comes in pieces that the reader may change", async () => {
    const get = createFetch();
    let pieces = 0;
    for await (const piece of get().body) pieces += piece.fill(0).length > 0;
    expect(pieces).toBeGreaterThan(10);
    expectBytes(Buffer.from(await get().arrayBuffer()), video);
  });

  test("ends in a piece so small that a server need not wait before it ends the response", async () => {
    const handler = site.createHandler(fromFiles({ a: noise(2 ** 20) }));
    const lengths = [];
    for await (const piece of handler(new Request("http://localhost/a")).body)
      lengths.push(piece.length);
    expect([lengths.reduce((a, b) => a + b), lengths.at(-1)]).toEqual([2 ** 20, 1]);
  });

  test("is one piece up to 2 MiB over plain HTTP, so that a cancelled download fails no pipeline", async () => {
    const handler = site.createHandler(fromFiles({ a: noise(2 ** 21), b: noise(2 ** 21 + 1) }));
    expect(await countPieces(handler, "http://localhost/a")).toBe(1);
    expect(await countPieces(handler, "http://localhost/b")).toBe(9);
    // An adapter may give an HTTP/2 request a Host, and a few whole bodies fill that connection.
    expect(await countPieces(handler, "https://localhost/a")).toBe(65);
  });

  test("is one piece if it is a text that later middleware may compress", async () => {
    const handler = site.createHandler(fromFiles({ "a.txt": "a".repeat(3e6) }), {
      compress: false,
    });
    const piecesFor = (encoding) =>
      countPieces(handler, "http://localhost/a.txt", { "accept-encoding": encoding });
    expect([await piecesFor("gzip"), await piecesFor("identity")]).toEqual([1, 13]);
  });

  test("has its length, and can be cloned", async () => {
    const response = createFetch()({ range: "bytes=3-" });
    expect(response.headers.get("content-length")).toBe(`${video.length - 3}`);
    for (const it of [response.clone(), response])
      expectBytes(Buffer.from(await it.arrayBuffer()), video.subarray(3));
  });

  test("can be read into the reader's own buffers", async () => {
    const reader = createFetch()().body.getReader({ mode: "byob" });
    const reads = Array.from({ length: 60 }, () => reader.read(new Uint8Array(50_000)));
    const results = await Promise.all(reads);
    expectBytes(Buffer.concat(results.map((it) => it.value)), video);
    expect(results.at(-1).done).toBe(true);
  });

  test("is an array where Response is a polyfill that takes no stream", () => {
    vi.stubGlobal(
      "Response",
      class {
        constructor(body) {
          this.body = body instanceof Uint8Array ? body : `${body}`;
        }
      },
    );
    expectBytes(createFetch()().body, video);
  });
});
