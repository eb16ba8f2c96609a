// Large bodies on every host: what slow clients cost, and what HTTP/2 lets through.
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { eventually, expectBytes, noise, project, startProcess } from "../support/project.js";
import {
  askHttp2,
  connectHttp2,
  costOfStalling,
  createClients,
  hostCommand,
  writeCertificate,
} from "./slow-clients.js";
import { launchChromium, quietEnv } from "./tools.js";

const CLIENTS = 30;

/** A bitmap of 500 kB that gzip cannot shrink. */
function bitmap() {
  const [side, image] = [408, noise(54 + 408 * 408 * 3)];
  image.fill(0, 0, 54).write("BM");
  const fields = { 2: image.length, 10: 54, 14: 40, 18: side, 22: side, 26: 1 + (24 << 16) };
  for (const [offset, value] of Object.entries(fields)) image.writeUInt32LE(value, Number(offset));
  return image;
}

const images = Array.from({ length: 100 }, (_, i) => `<img src="image.bmp?${i}">`);
const files = {
  // It is too large for the usual cache.
  "/download.zip": noise(34e6),
  // Each of these pushes the other out of the cache.
  "/a.mp4": noise(17e6, "a"),
  "/b.mp4": noise(17e6, "b"),
  "/log.txt": Buffer.from(noise(17e6, "log").toString("hex")),
  "/image.bmp": bitmap(),
  "/index.html": `<!doctype html>${images.join("")}`,
};

let p;
beforeAll(async () => {
  p = project(Object.fromEntries(Object.entries(files).map(([path, it]) => [`site${path}`, it])));
  await p.ok("site", "--http", "--split", "--level", "1", "-o", "site.mjs");
  writeCertificate(p.dir);
});

let current;

/**
 * Runs `action` against a server, which may print nothing but its address. Tests of the same host
 * that follow each other share the server.
 */
async function withServer(host, action) {
  if (current?.name !== `${host}`) {
    current?.server.kill();
    const server = startProcess(...hostCommand(...host), { cwd: p.dir, env: quietEnv });
    current = { name: `${host}`, server };
  }
  const { server } = current;
  await eventually(() => server.output).toMatch(/:\d+\n/);
  const port = Number.parseInt(server.output.split(":")[1], 10);
  const clients = createClients(host[2], port);
  try {
    await action(clients, port);
  } finally {
    clients.hangUp();
  }
  expect([server.output, server.exitCode]).toEqual([`127.0.0.1:${port}\n`, null]);
}

describe.each([
  ["Node 20", "middleware", "http"],
  ["Node 20", "middleware", "https"],
  ["Node 20", "middleware", "http2"],
  ["the newest Node", "middleware", "https"],
  ["the newest Node", "middleware", "http2"],
  ["Node 20", "hono", "http"],
  ["Bun", "handler", "http"],
  ["Bun", "middleware", "http"],
  ["Deno", "handler", "http"],
])("on %s, with %s over %s", (...host) => {
  test.each([
    ["a stored file", ["/download.zip"], {}],
    ["a decompressed file", ["/log.txt"], {}],
    ["a gzipped file", ["/log.txt"], { "accept-encoding": "gzip" }],
    ["two videos in turn", ["/a.mp4", "/b.mp4"], { range: "bytes=7-" }],
  ])("stalled clients share %s", (_, paths, asked) =>
    withServer(host, async (clients) => {
      for (const path of paths) {
        const { headers, body } = await clients.download(path, asked);
        expect(headers["content-length"]).toBe(`${body.length}`);
        expect(headers["content-encoding"]).toBe(asked["accept-encoding"]);
        const decoded = headers["content-encoding"] ? gunzipSync(body) : body;
        expectBytes(decoded, files[path].subarray(asked.range ? 7 : 0));
      }
      for (const path of paths) await clients.ask(path, asked);
      const { reads } = await clients.usage();
      expect(await costOfStalling(clients, CLIENTS, paths, asked)).toBeLessThan(2e6);
      expect((await clients.usage()).reads).toBe(reads);
    }),
  );

  test("clients that hang up leave nothing behind", () =>
    withServer(host, async (clients) => {
      for (let i = 0; i < 5; i++) await clients.ask("/download.zip");
      clients.hangUp();
      // A body that nothing holds has to be read again.
      await eventually(async () => {
        const { reads } = await clients.usage();
        await clients.download("/download.zip");
        return (await clients.usage()).reads - reads;
      }).toBe(1);
    }));
});

test("stalled clients do not each hold a video for a short range of it", () =>
  withServer(["Node 20", "middleware", "http2"], async (clients) => {
    const [paths, asked] = [["/a.mp4", "/b.mp4"], { range: "bytes=0-299999" }];
    for (const path of paths) expect((await clients.download(path, asked)).status).toBe(206);
    const before = await clients.usage();
    await costOfStalling(clients, CLIENTS, paths, asked);
    expect((await clients.usage()).arrayBuffers - before.arrayBuffers).toBeLessThan(CLIENTS * 2e6);
  }));

test("behind compression, stalled clients share the file", () =>
  withServer(["the newest Node", "compression", "https"], async (clients) => {
    const gzip = { "accept-encoding": "gzip" };
    expectBytes(gunzipSync((await clients.download("/log.txt", gzip)).body), files["/log.txt"]);
    await clients.ask("/log.txt", gzip);
    // The compressor's own state and output take some memory too.
    expect(await costOfStalling(clients, 10, ["/log.txt"], gzip)).toBeLessThan(10e6);
  }));

describe.each([
  ["Node 20", "middleware", "http2"],
  ["the newest Node", "middleware", "http2"],
  ["Node 20", "hono", "http2"],
  ["the newest Node", "hono", "http2"],
])("on %s, with %s over %s", (...host) => {
  test("a request succeeds while others are on their way", () =>
    withServer(host, async (_, port) => {
      const session = connectHttp2(port);
      const paths = ["/a.mp4", ...Array(100).fill("/image.bmp"), "/index.html"];
      const responses = [];
      for (const path of paths) responses.push(await askHttp2(session, path));
      const bodies = await Promise.all(responses.map(({ body }) => body.toArray()));
      session.close();
      for (const [i, path] of paths.entries()) expectBytes(Buffer.concat(bodies[i]), files[path]);
    }));

  test("Chromium loads a page of many images", () =>
    withServer(host, async (_, port) => {
      const browser = await launchChromium();
      for (let load = 0; load < 2; load++) {
        const page = await browser.newPage({ ignoreHTTPSErrors: true });
        await page.goto(`https://127.0.0.1:${port}/`);
        const widths = await page.evaluate("[...document.images].map((it) => it.naturalWidth)");
        expect(widths).toEqual(images.map(() => 408));
        const protocol = "performance.getEntriesByType('navigation')[0].nextHopProtocol";
        expect(await page.evaluate(protocol)).toBe("h2");
      }
      await browser.close();
    }));
});
