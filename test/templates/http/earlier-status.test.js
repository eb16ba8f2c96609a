// Earlier middleware may set a status, and rewrite the URL to the page for it.
import { once } from "node:events";
import http2 from "node:http2";
import { beforeAll, expect, test, vi } from "vitest";
import { listen, request } from "../../support/http.js";
import { onCleanUp, project, prose } from "../../support/project.js";

let site;
beforeAll(async () => {
  const p = project({ "in/error.html": prose(), "in/404.html": "lost" });
  await p.ok("in", "--http", "-o", "site.mjs");
  site = await p.load("site.mjs");
});

async function serveWith(statusCode, options) {
  const middleware = site.createMiddleware(site.assets, options);
  const port = await listen((req, res) => middleware(req, Object.assign(res, { statusCode })));
  return (headers, path = "/error.html") => request(port, path, headers);
}

test.each([404, 503])(
  "the page keeps the status %i, and is never cached or cut short",
  async (status) => {
    const { etag } = (await (await serveWith(200))()).headers;
    const get = await serveWith(status, { cacheControl: "max-age=60" });
    for (const headers of [{}, { "if-none-match": etag }, { range: "bytes=0-4" }]) {
      expect(await get(headers)).toMatchObject({
        status,
        text: prose(),
        headers: { "cache-control": "no-cache" },
      });
    }
  },
);

test("a status of success is kept, and ranges still work", async () => {
  const get = await serveWith(203);
  expect([(await get()).status, (await get({ range: "bytes=0-4" })).status]).toEqual([203, 206]);
});

test("a page that does not exist is still not found", async () => {
  const get = await serveWith(503, { notFound: "/404.html" });
  expect(await get({}, "/none.html")).toMatchObject({ status: 404, text: "lost" });
});

// test/runtimes/koa.test.js has the real Koa and the real on-finished.
const [marked, missing] = [{ __onFinished() {} }, { statusCode: 404 }];

test.each([
  ["Koa's own 404", [missing, marked], 200],
  ["a 404 from ctx.status", [missing, marked, { statusMessage: "Not Found" }], 404],
  ["a 404 behind a logger", [marked, missing], 404],
  ["a 404 just before morgan", [{ _startAt: [] }, missing, { __onFinished: { queue: [1] } }], 404],
  ["another status under Koa", [missing, marked, { statusCode: 410 }], 410],
])("%s is answered in the right way", async (_, steps, status) => {
  const middleware = site.createMiddleware(site.assets);
  const port = await listen((req, res) => middleware(req, Object.assign(res, ...steps)));
  const response = await request(port, "/error.html");
  expect([response.status, "etag" in response.headers]).toEqual([status, status === 200]);
});

test.each([
  ["Koa", {}, 200],
  ["Connect behind two loggers", { originalUrl: "/error.html" }, 404],
])("over HTTP/2, the 404 of %s is answered in the right way", async (_, onRequest, status) => {
  const middleware = site.createMiddleware(site.assets);
  const server = http2.createServer((req, res) =>
    middleware(Object.assign(req, onRequest), Object.assign(res, marked, missing)),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const session = http2.connect(`http://127.0.0.1:${server.address().port}`);
  onCleanUp(() => server.close() && session.destroy());
  const [headers] = await once(session.request({ ":path": "/error.html" }), "response");
  expect(headers[":status"]).toBe(status);
});

test.each([0, null, undefined])("a mock whose status is %s gets 200", (statusCode) => {
  const response = { statusCode, getHeader() {}, writeHead: vi.fn(), end() {} };
  site.createMiddleware(site.assets)({ url: "/error.html", headers: {} }, response);
  expect(response.writeHead).toHaveBeenCalledWith(200, expect.anything());
});

test("a header may be a number", async () => {
  const headers = { "Access-Control-Max-Age": 600, Age: 0 };
  for (const given of [headers, () => headers]) {
    const get = await serveWith(200, { headers: given });
    expect((await get()).headers).toMatchObject({ "access-control-max-age": "600", age: "0" });
  }
  expect(() => site.createHandler(site.assets, { headers: { Age: Number.NaN } })).toThrow('"Age"');
});
