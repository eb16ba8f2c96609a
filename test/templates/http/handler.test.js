// Written from RFC 9110. Each case runs against both adapters, over loopback sockets.
import { brotliDecompressSync, gunzipSync, gzipSync } from "node:zlib";
import { fromDirectory, fromFiles } from "embed-assets/fs";
import * as library from "embed-assets/http";
import { withFaults } from "embed-assets/testing";
import fc from "fast-check";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { behindNode, listen, request } from "../../support/http.js";
import { expectBytes, noise, project, prose } from "../../support/project.js";

const script = prose("let");
const files = {
  "index.html": prose("home"),
  "app.js": script,
  "about.html": "about",
  "404.html": prose("lost"),
  "photo.png": noise(1000),
  "empty.txt": "",
  "data.gz": gzipSync(Buffer.alloc(1e5)),
  LICENSE: "MIT",
  "chunk.0123456789abcdef": "chunk",
  "docs/index.html": "docs",
  "a b#?%41\u00e9.txt": "odd",
  "bare/<b>&'\".txt": "markup",
  "bare/.hidden": "hidden",
  "bare/javascript:x/y": "y",
  ".env": "secret",
  ".well-known/x": "known",
};
const modified = "Tue, 02 Jan 2024 03:04:05 GMT";
const earlier = "Tue, 02 Jan 2024 03:04:04 GMT";
const page = { accept: "text/html,application/xhtml+xml,*/*;q=0.8" };
const decoders = { gzip: gunzipSync, br: brotliDecompressSync, undefined: (body) => body };
const decoded = ({ headers, body }) => decoders[headers["content-encoding"]](body);

let generated;
beforeAll(async () => {
  const p = project(
    Object.fromEntries(Object.entries(files).map(([name, it]) => [`in/${name}`, it])),
  );
  await p.ok(
    "in",
    "-o",
    "out.mjs",
    "--http",
    "--brotli",
    "--dot",
    "--mtime",
    "2024-01-02T03:04:05.678Z",
  );
  generated = await p.load("out.mjs");
});

describe.each(["createHandler", "createMiddleware"])("%s", (adapter) => {
  async function serve(options, fs = generated.assets, from = generated) {
    const made = from[adapter](fs, options);
    const port = await listen(adapter === "createHandler" ? behindNode(made) : made);
    return (...args) => request(port, ...args);
  }
  let get;
  beforeAll(async () => {
    get = await serve();
  });

  test("GET and HEAD have the same headers, and other methods are 405", async () => {
    expect(await get("/app.js?v=1")).toMatchObject({
      status: 200,
      text: script,
      headers: {
        "content-type": "text/javascript; charset=utf-8",
        "content-length": `${script.length}`,
        "cache-control": "no-cache",
        "x-content-type-options": "nosniff",
        "accept-ranges": "bytes",
        "last-modified": modified,
        vary: "Accept-Encoding",
        etag: expect.stringMatching(/^"[!#-~]+"$/),
      },
    });
    for (const path of ["/app.js", "/empty.txt", "/nope", "/docs"]) {
      for (const headers of [{}, { "accept-encoding": "gzip" }, { "accept-encoding": "br" }]) {
        const { status, headers: expected } = await get(path, headers);
        expect(await get(path, headers, "HEAD")).toEqual({
          status,
          headers: expected,
          text: "",
          body: Buffer.of(),
        });
      }
    }
    expect(await get("/app.js", {}, "POST")).toMatchObject({
      status: 405,
      headers: { allow: "GET, HEAD" },
    });
  });

  test.each([
    ["/a%20b%23%3F%2541%C3%A9.txt", 200],
    ["/a%20b%23%3F%2541e%CC%81.txt", 200],
    ["/%61pp.js", 200],
    ["http://localhost/app.js", 200],
    ["/.well-known/x", 200],
    ["/%2561pp.js", 404],
    ["/docs%2Findex.html", 404],
    ["/docs%5Cindex.html", 404],
    ["/app.js/", 404],
    ["/APP.js", 404],
    ["/.env", 404],
    ["/%2eenv", 404],
    ["/bare/", 404],
    ["/%", 400],
    ["/%C3%28", 400],
    ["/app.js%00", 400],
  ])("%s is %i", async (path, status) => {
    expect((await get(path)).status).toBe(status);
  });

  test.each([
    ["/docs?a=1&b", "./docs/?a=1&b"],
    ["//docs", "./docs/"],
    ["/bare/javascript:x", "./javascript:x/"],
  ])("%s redirects to %s", async (path, location) => {
    const listing = await serve({ listing: true });
    expect(await listing(path)).toMatchObject({ status: 301, headers: { location } });
  });

  test.each([
    ["", undefined],
    ["gzip", "gzip"],
    ["X-GZIP", "gzip"],
    ["gzip, deflate, br", "br"],
    ["*", "br"],
    ["gzip;q=0", undefined],
    ["gzip ; Q=0.000, deflate", undefined],
    ["br;q=0.5, gzip;q=0.8", "gzip"],
    ["br;q=0, *", "gzip"],
    ["gzip;q=0.001", "gzip"],
    ["gzip;q=0.5, identity", undefined],
    ["identity;q=0, gzip;q=0.1", "gzip"],
    ["*;q=0, identity", undefined],
    ["notgzip, brotli", undefined],
  ])("Accept-Encoding: %s gets %s", async (accept, coding) => {
    const response = await get("/app.js", { "accept-encoding": accept });
    expect(response.headers["content-encoding"]).toBe(coding);
    expectBytes(decoded(response), script);
  });

  test("nothing acceptable is 406", async () => {
    expect((await get("/photo.png", { "accept-encoding": "gzip, identity;q=0" })).status).toBe(406);
    expect((await get("/app.js", { "accept-encoding": "*;q=0" })).status).toBe(406);
  });

  test("stored bytes go out as they are, with no inflation", async () => {
    const fs = withFaults(generated.assets, { operation: "readFile" });
    const { body } = await (await serve({}, fs))("/app.js", { "accept-encoding": "gzip" });
    expectBytes(body, generated.assets.gzipBytes("app.js"));
  });

  test("a .gz asset has no Content-Encoding, and a file with one form has no Vary", async () => {
    const archive = await get("/data.gz", { "accept-encoding": "gzip, br" });
    expect(archive.headers["content-encoding"]).toBeUndefined();
    expectBytes(archive.body, files["data.gz"]);
    expect((await get("/photo.png")).headers.vary).toBeUndefined();
  });

  test("each encoding has its own ETag, and Last-Modified needs a recorded time", async () => {
    const tags = [];
    for (const it of ["identity", "gzip", "br"])
      tags.push((await get("/app.js", { "accept-encoding": it })).headers.etag);
    expect(new Set(tags).size).toBe(3);
    expect((await get("/app.js", { "if-none-match": tags[1] })).status).toBe(200);
    expect(
      (await get("/app.js", { "if-none-match": tags[1], "accept-encoding": "gzip" })).status,
    ).toBe(304);
    const timeless = await (await serve({}, fromFiles({ a: "a" })))("/a", {
      "if-modified-since": modified,
    });
    expect([timeless.status, timeless.headers["last-modified"]]).toEqual([200, undefined]);
  });

  test.each([
    [{ "if-match": "TAG" }, 200],
    [{ "if-match": '"x", TAG' }, 200],
    [{ "if-match": "*" }, 200],
    [{ "if-match": "W/TAG" }, 412],
    [{ "if-match": '"x"', "if-none-match": "TAG" }, 412],
    [{ "if-match": "TAG", "if-unmodified-since": earlier }, 200],
    [{ "if-unmodified-since": earlier }, 412],
    [{ "if-unmodified-since": modified }, 200],
    [{ "if-unmodified-since": "1" }, 200],
    [{ "if-none-match": '"a,b", W/TAG' }, 304],
    [{ "if-none-match": "*" }, 304],
    [{ "if-none-match": '"x"', "if-modified-since": modified }, 200],
    [{ "if-none-match": "TAG", range: "bytes=99999-" }, 304],
    [{ "if-modified-since": modified }, 304],
    [{ "if-modified-since": "Tuesday, 02-Jan-24 03:04:05 GMT" }, 304],
    [{ "if-modified-since": "Tue Jan  2 03:04:05 2024" }, 304],
    [{ "if-modified-since": earlier }, 200],
    [{ "if-modified-since": "2030" }, 200],
    [{ "if-range": "TAG", range: "bytes=0-1" }, 206],
    [{ "if-range": modified, range: "bytes=0-1" }, 206],
    [{ "if-range": "W/TAG", range: "bytes=0-1" }, 200],
    [{ "if-range": earlier, range: "bytes=99999-" }, 200],
  ])("%j is %i", async (conditions, status) => {
    const { etag } = (await get("/app.js")).headers;
    const headers = Object.entries(conditions).map(([name, it]) => [name, it.replace("TAG", etag)]);
    const response = await get("/app.js", Object.fromEntries(headers));
    expect(response).toMatchObject({
      status,
      headers: { vary: "Accept-Encoding", "cache-control": "no-cache" },
    });
    if (status === 304) expect(response).toMatchObject({ text: "", headers: { etag } });
  });

  const size = script.length;
  test.each([
    ["bytes=0-4", 0, 4],
    ["BYTES=7-7", 7, 7],
    ["bytes=10-", 10, size - 1],
    ["bytes=-5", size - 5, size - 1],
    ["bytes=-99999", 0, size - 1],
    ["bytes=5-99999999999999999999999", 5, size - 1],
  ])("%s comes from the identity bytes", async (range, first, last) => {
    const response = await get("/app.js", { range, "accept-encoding": "gzip, br" });
    expect(response).toMatchObject({ status: 206, text: script.slice(first, last + 1) });
    expect(response.headers["content-range"]).toBe(`bytes ${first}-${last}/${size}`);
    expect(response.headers["content-encoding"]).toBeUndefined();
  });

  test("other ranges are unsatisfiable or ignored", async () => {
    for (const range of [`bytes=${size}-`, "bytes=-0"]) {
      expect(await get("/app.js", { range })).toMatchObject({
        status: 416,
        headers: { "content-range": `bytes */${size}` },
      });
    }
    for (const range of ["lines=0-1", "bytes=0-1,3-4", "bytes=5-2", "bytes=-", "bytes=a-b"]) {
      expect(await get("/app.js", { range })).toMatchObject({ status: 200, text: script });
    }
    expect((await get("/empty.txt", { range: "bytes=0-" })).status).toBe(416);
    expect((await get("/empty.txt", { range: "bytes=-1" })).status).toBe(200);
    expect((await get("/app.js", { range: "bytes=0-1" }, "HEAD")).status).toBe(200);
    const refusesIdentity = { range: "bytes=0-1", "accept-encoding": "gzip, identity;q=0" };
    expectBytes(gunzipSync((await get("/app.js", refusesIdentity)).body), script);
  });

  test("fingerprinted URLs are immutable, and stale ones are 404", async () => {
    const app = await serve({ fallback: "/index.html", cacheControl: "max-age=9, immutable" });
    const url = (name) => generated.fingerprint(generated.assets, name);
    expect(url("/app.js")).toMatch(/^\/app\.[\da-f]{16}\.js$/);
    for (const name of ["app.js", "LICENSE", "chunk.0123456789abcdef", "a b#?%41\u00e9.txt"]) {
      const headers = { "cache-control": "public, max-age=31536000, immutable" };
      expect(await app(url(name))).toMatchObject({ text: files[name], headers });
    }
    const uncached = { "cache-control": "no-cache" };
    expect(await app(`/about.${"0".repeat(16)}.html`, page)).toMatchObject({
      status: 404,
      headers: uncached,
    });
    expect(await app(url("app.js"), { range: "bytes=-0" })).toMatchObject({
      status: 416,
      headers: uncached,
    });
    expect(await app("/route", page)).toMatchObject({ status: 200, headers: uncached });
    expect((await app(url(".env"))).status).toBe(404);
    const guarded = await serve({ cacheControl: "private" });
    expect((await guarded(url("app.js"))).headers["cache-control"]).toBe(
      "private, max-age=31536000, immutable",
    );
    expect(() => url("docs")).toThrow("EISDIR");
  });

  test.each([
    ["/users/7", page, 200],
    ["/users/jo.weber", page, 200],
    ["/api/users", { accept: "*/*", referer: "http://localhost/" }, 404],
    ["/users/7", {}, 200],
    ["/missing.js", {}, 404],
    ["/missing.js", page, 404],
    ["/.git/config", page, 404],
    ["/api/users", { accept: "application/json, */*" }, 404],
    ["/api/users", { accept: "text/html;q=0, */*" }, 404],
    ["/api/users", { accept: "*/*", "sec-fetch-dest": "empty" }, 404],
  ])("with a fallback, %s %j is %i", async (path, headers, status) => {
    const app = await serve({ fallback: "index.html", notFound: "404.html" });
    expect(await app(path, headers)).toMatchObject({
      status,
      text: files[status === 200 ? "index.html" : "404.html"],
    });
  });

  test("the 404 page is encoded, and ignores conditions and ranges", async () => {
    const app = await serve({ notFound: "/404.html" });
    const response = await app("/x", {
      "if-none-match": "*",
      range: "bytes=0-1",
      "accept-encoding": "gzip",
    });
    expect(response.status).toBe(404);
    expectBytes(gunzipSync(response.body), files["404.html"]);
  });

  test("prefix, index, extensions and dotfiles", async () => {
    const app = await serve({
      prefix: "/my app/",
      index: "about.html",
      extensions: ["htm", ".html"],
      dotfiles: true,
    });
    expect((await app("/my%20app/")).text).toBe("about");
    expect((await app("/my%20app/about")).text).toBe("about");
    expect((await app("/my%20app/.env")).text).toBe("secret");
    expect((await app("/my%20app?q")).headers.location).toBe("./my%20app/?q");
    for (const path of ["/app.js", "/my%20apple/app.js", "/"])
      expect((await app(path)).status).toBe(404);
    expect((await (await serve({ index: false }))("/")).status).toBe(404);
  });

  test("listings escape names, hide dot files and link to what exists", async () => {
    const app = await serve({ listing: true });
    const { text, headers } = await app("/bare/");
    expect(headers["content-type"]).toBe("text/html; charset=utf-8");
    expect(text).not.toMatch(/<b>|hidden|"javascript/);
    const links = [...text.matchAll(/href="\.(\/.*?)"/g)].map(([, href]) => `/bare${href}`);
    expect(links).toHaveLength(2);
    for (const href of links) expect((await app(href)).status).toBe(200);
  });

  test("cacheControl and headers take values or functions", async () => {
    const fixed = await serve({
      cacheControl: "max-age=5",
      headers: { "X-A": "1", Vary: "Origin" },
    });
    const expected = { "cache-control": "max-age=5", "x-a": "1", vary: "Origin, Accept-Encoding" };
    expect((await fixed("/app.js")).headers).toMatchObject(expected);
    const computed = await serve({
      cacheControl: (stats) => (stats.name === "app.js" ? "max-age=7" : undefined),
      headers: (stats) => ({ "Content-Type": `text/x-${stats.size}` }),
    });
    expect((await computed("/app.js")).headers["cache-control"]).toBe("max-age=7");
    expect((await computed("/LICENSE")).headers).toMatchObject({
      "cache-control": "no-cache",
      "content-type": "text/x-3",
    });
  });

  test.each([
    { fallbak: "/index.html" },
    { fallback: "/nope.html" },
    { notFound: "/docs" },
    { index: "../x" },
    { extensions: "html" },
    { prefix: 1 },
    { prefix: "/static/*" },
    { headers: new Headers({ a: "b" }) },
    { listing: "yes" },
    { cacheControl: "a\r\nb: c" },
    { headers: { "x-a": "a\nb" } },
    { headers: { "Content-Length": "1" } },
  ])("%j fails at creation", (options) => {
    expect(() => generated[adapter](generated.assets, options)).toThrow(
      `"${Object.keys(options)[0]}"`,
    );
  });

  test("a read error is a 500 that leaks nothing, and the next request works", async () => {
    const log = vi.spyOn(console, "error").mockImplementation(() => {});
    const app = await serve(
      {},
      withFaults(generated.assets, { operation: "read", once: true }),
      library,
    );
    const failed = await app("/app.js");
    expect(failed).toMatchObject({ status: 500, text: "Internal Server Error\n" });
    expect(JSON.stringify(failed.headers)).not.toMatch(/etag|app\.js|EIO/);
    expect(log).toHaveBeenCalledWith(expect.objectContaining({ code: "EIO" }));
    expect((await app("/app.js")).text).toBe(script);
    log.mockRestore();
  });

  test("bodies are cached up to 32 MiB", async () => {
    const large = (fill) => Buffer.alloc(12 * 2 ** 20, fill);
    const fs = withFaults(fromFiles({ a: large("a"), b: large("b"), c: large("c") }));
    const app = await serve({}, fs, library);
    for (const name of "ababca")
      expect((await app(`/${name}`, { range: "bytes=-1" })).text).toBe(name);
    expect(["a", "b", "c"].map((name) => fs.calls("readFile", name))).toEqual([2, 1, 1]);
  });

  test("a live file is never stale, even when it changes during a request", async () => {
    const p = project({ a: prose("one") });
    const live = fromDirectory(p.dir);
    let edit;
    const readFile = (path) => {
      if (edit) p.write({ a: edit });
      edit = undefined;
      return live.readFile(path);
    };
    const app = await serve({}, { ...live, readFile }, library);
    for (const word of ["one", "two"]) {
      p.write({ a: prose(word) });
      expectBytes(decoded(await app("/a", { "accept-encoding": "gzip" })), prose(word));
    }
    edit = prose("six");
    const raced = await app("/a");
    expect(raced.text).toBe(prose("six"));
    expect(raced.headers.etag).toContain(live.stat("a").sha256.slice(0, 32));
  });

  test("arbitrary requests never fail, escape, or get the wrong bytes", async () => {
    const inside = { "app.js": script, "d/photo.png": noise(300) };
    const outer = {
      "site/app.js": inside["app.js"],
      "site/d/photo.png": inside["d/photo.png"],
      secret: "no",
      "site/.env": "no",
    };
    const app = await serve({ extensions: ["js"] }, fromFiles(outer).sub("site"));
    const printable = (...extra) =>
      fc.string({
        unit: fc.oneof(
          fc.constantFrom(...extra),
          fc
            .integer({ min: 33, max: 255 })
            .filter((it) => it !== 127)
            .map((it) => String.fromCharCode(it)),
        ),
        maxLength: 6,
      });
    const segment = fc.oneof(
      fc.constantFrom(..."app.js app d photo.png .. . %2e%2e secret .env".split(" ")),
      printable("%", "%2f", "\\", "?", "#", "%00"),
    );
    const path = fc.oneof(
      fc.constantFrom("/app.js", "/d/photo.png"),
      fc.array(segment, { maxLength: 4 }).map((it) => `/${it.join("/")}`),
    );
    const bound = fc.oneof(fc.nat(4000), fc.constant(""));
    const value = printable("gzip", "br", "identity", ";q=", "0", "*", ", ", "W/", '"', modified);
    const names =
      "accept accept-encoding if-match if-none-match if-range if-modified-since if-unmodified-since";
    const headers = fc.tuple(
      fc.dictionary(fc.constantFrom(...names.split(" ")), value, { maxKeys: 2 }),
      fc.oneof(
        value,
        fc.tuple(bound, bound).map(([a, b]) => `bytes=${a}-${b}`),
      ),
    );
    const seen = new Set();
    const property = fc.asyncProperty(path, headers, async (target, [some, range]) => {
      const response = await app(target, { ...some, range });
      seen.add(response.status);
      expect(response.status).toBeLessThan(500);
      if (response.status === 301) expect(response.headers.location).toMatch(/^\.\/d\//);
      if (response.status !== 200 && response.status !== 206) return;
      const whole = Buffer.from(
        inside[/photo/.test(new URL(`http://x${target}`).pathname) ? "d/photo.png" : "app.js"],
      );
      const [, first = 0, last = whole.length - 1] =
        /(\d+)-(\d+)/.exec(response.headers["content-range"]) ?? [];
      expectBytes(decoded(response), whole.subarray(Number(first), Number(last) + 1));
    });
    await fc.assert(property, { numRuns: 1000 });
    expect([...seen]).toEqual(expect.arrayContaining([200, 206, 400, 404, 412, 416]));
  });
});

test("the middleware passes on what is not its own, and adds to Vary", async () => {
  const middleware = generated.createMiddleware(generated.assets, { prefix: "/s" });
  const port = await listen((req, res) => {
    res.setHeader("Vary", ["Origin", "Cookie"]);
    middleware(req, res, () => res.end("next"));
  });
  for (const args of [["/s/nope"], ["/other/%"], ["/s/app.js", {}, "PUT"]]) {
    expect((await request(port, ...args)).text).toBe("next");
  }
  expect((await request(port, "/s/app.js")).headers.vary).toBe("Origin,Cookie, Accept-Encoding");
});

test.each([
  ["a mount point with no slash", { originalUrl: "/app", baseUrl: "/app", url: "/" }, 301],
  ["a router that drops slashes", { originalUrl: "/app/docs/", url: "/docs" }, 200],
  ["a rewrite", { originalUrl: "/users/7", baseUrl: "", url: "/" }, 200],
])("the middleware sees through %s, and keeps a private policy", async (_, fields, status) => {
  const middleware = generated.createMiddleware(generated.assets);
  const port = await listen((req, res) =>
    middleware(Object.assign(req, fields), res.setHeader("Cache-Control", "no-store")),
  );
  expect(await request(port, "/")).toMatchObject({
    status,
    headers: { "cache-control": "no-store" },
  });
});

test("changing a response's body changes no later one", async () => {
  const handler = generated.createHandler(generated.assets);
  const fetchApp = () => handler(new Request("http://localhost/app.js"));
  (await fetchApp().body.getReader().read()).value.fill(0);
  expect(await fetchApp().text()).toBe(script);
});
