// An ETag that earlier middleware has set must never let a client join two codings of a file.
import { createMiddleware } from "embed-assets/http";
import { beforeAll, expect, test } from "vitest";
import { listen, request } from "../../support/http.js";
import { project, prose } from "../../support/project.js";

let assets;
beforeAll(async () => {
  assets = await project({ "in/a.txt": prose() }).embed("in", "--brotli");
});

async function serveWith(etag) {
  const middleware = createMiddleware(assets);
  const port = await listen((req, res) => middleware(req, res.setHeader("ETag", etag)));
  return (headers) => request(port, "/a.txt", headers);
}

const range = "bytes=10-";

test.each([
  ['"mine"', "gzip"],
  ['"mine"', "br"],
  ['W/"mine"', "gzip"],
  ["unquoted", "gzip"],
])("with %s, a %s download is never continued with identity bytes", async (etag, coding) => {
  const get = await serveWith(etag);
  const { headers } = await get({ "accept-encoding": coding });
  expect(headers["content-encoding"]).toBe(coding);
  const resumed = await get({ range, "if-range": headers.etag });
  expect(resumed).toMatchObject({ status: 200, text: prose() });
  expect((await get({ range, "if-match": headers.etag })).status).toBe(412);
});

test("an identity download is continued under the tag as it was set", async () => {
  const get = await serveWith('"mine"');
  expect(await get({ range, "if-range": '"mine"', "accept-encoding": "gzip" })).toMatchObject({
    status: 206,
    headers: { etag: '"mine"' },
    text: prose().slice(10),
  });
});

test.each(['"mine"', 'W/"mine"'])("with %s, an encoded copy is still revalidated", async (etag) => {
  const get = await serveWith(etag);
  const gzip = { "accept-encoding": "gzip" };
  const { headers } = await get(gzip);
  expect((await get({ ...gzip, "if-none-match": headers.etag })).status).toBe(304);
});
