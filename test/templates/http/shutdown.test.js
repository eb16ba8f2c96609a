// `server.close()` during a download. test/runtimes/recipes.test.js has the recipe for frameworks.
import { once } from "node:events";
import { fromFiles } from "embed-assets/fs";
import { createMiddleware } from "embed-assets/http";
import { describe, expect, test } from "vitest";
import { expectBytes, noise } from "../../support/project.js";
import { serveOver } from "../../support/servers.js";

/** It is more than the operating system takes for a client that does not read. */
const video = noise(20e6);
const middleware = createMiddleware(fromFiles({ "a.mp4": video }), { compress: false });

describe.each(["http", "https"])("over %s", (protocol) => {
  async function closeDuringDownload() {
    const { server, get } = await serveOver(protocol, middleware);
    const connected = once(server, protocol === "http" ? "connection" : "secureConnection");
    const response = await get("/a.mp4");
    expect((await connected)[0].writableLength, "bytes are still unsent").toBeGreaterThan(0);
    return { response, closed: once(server.close(), "close") };
  }

  test("the download finishes, and then the server closes", async () => {
    const { response, closed } = await closeDuringDownload();
    expectBytes(Buffer.concat(await response.toArray()), video);
    await closed;
  });

  test("the server closes once a stalled client has gone", async () => {
    const { response, closed } = await closeDuringDownload();
    response.destroy();
    await closed;
  });
});

test("any other listener finds the response ended", async () => {
  const { server, get } = await serveOver("http", middleware);
  const [[, res], response] = await Promise.all([once(server, "request"), get("/a.mp4")]);
  expect([res.writableEnded, res.writableFinished]).toEqual([true, false]);
  response.destroy();
  server.close();
});

/** Calls `hook` with each response before the middleware gets it, as instrumentation does. */
function instrument(server, hook) {
  const emit = server.emit.bind(server);
  server.emit = (event, req, res) => {
    if (event === "request") hook(res);
    return emit(event, req, res);
  };
}

test("a wrapper of end gets the whole body, also if the client then leaves", async () => {
  const { server, get } = await serveOver("http", middleware);
  const lengths = [];
  instrument(server, (res) => {
    const end = res.end.bind(res);
    res.end = (body) => lengths.push(body?.length) && end(body);
  });
  (await get("/a.mp4")).destroy();
  await once(server.close(), "close");
  expect(lengths).toEqual([video.length]);
});

test.each([
  ["its callback", (write) => (chunk) => write(chunk)],
  ["its callback and its result", (write) => (chunk) => void write(chunk)],
])(
  "the response ends though a wrapper of write drops %s",
  async (_, wrap) => {
    const { server, get } = await serveOver("http", middleware);
    const finished = new Promise((resolve) =>
      instrument(server, (res) => {
        res.on("finish", resolve).write = wrap(res.write.bind(res));
      }),
    );
    expectBytes(Buffer.concat(await (await get("/a.mp4")).toArray()), video);
    await finished;
    server.close();
  },
  10_000,
);
