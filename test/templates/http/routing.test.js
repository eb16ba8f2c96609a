// The handlers among other middleware, routers and real sites' URLs.
import crypto from "node:crypto";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { fromDirectory, fromFiles } from "embed-assets/fs";
import { createHandler, createMiddleware, fingerprint } from "embed-assets/http";
import { withFaults } from "embed-assets/testing";
import { describe, expect, test, vi } from "vitest";
import { behindNode, listen, request } from "../../support/http.js";
import { expectBytes, project, prose } from "../../support/project.js";
import { outlastTimestamps } from "../../support/timestamps.js";

const files = {
  "index.html": "app",
  "404.html": "lost",
  "app.js": prose(),
  "api/spec.json": "{}",
  "old/index.htm": "htm",
  "bare/a": "a",
  "a.svgz": gzipSync("<svg/>"),
  "game.js.br": brotliCompressSync("game"),
  LICENSE: "MIT",
};
const site = fromFiles(files);
const date = "Tue, 02 Jan 2024 03:04:05 GMT";
const page = { accept: "text/html" };
const navigation = { ...page, "sec-fetch-mode": "navigate", "sec-fetch-dest": "document" };
const plainHttpVisit = { ...page, "upgrade-insecure-requests": "1" };
const gzip = { "accept-encoding": "gzip" };

describe.each(["createHandler", "createMiddleware"])("%s", (adapter) => {
  async function serve(options, fs = site) {
    const port = await listen(
      adapter === "createHandler"
        ? behindNode(createHandler(fs, options))
        : createMiddleware(fs, options),
    );
    return (...args) => request(port, ...args);
  }

  test.each([
    ["/branch/a%2Fb", page, "app"],
    ["/api%2Fspec.json", navigation, "app"],
    ["/repo/.github/next.js", navigation, "app"],
    ["/search/100%", navigation, "app"],
    ["/repo/package.json", { ...navigation, "sec-fetch-dest": "empty" }, "app"],
    ["/manual.pdf", { ...navigation, "sec-fetch-dest": "embed" }, "lost"],
    ["/api%2Fspec.json", {}, "lost"],
    ["/x%2F.env", page, "lost"],
    ["/api", navigation, "lost"],
    ["/%61pi/typo", navigation, "lost"],
    ["/api/spec.json", navigation, "{}"],
    ["/apiary", page, "app"],
    [`/a${".".repeat(16_000)}/x`, {}, "app"],
    ["/edit/config.json", plainHttpVisit, "app"],
    ["/repo/.github/next.js", plainHttpVisit, "app"],
    ["/api/typo", plainHttpVisit, "lost"],
    ["/edit/config.json", page, "lost"],
    ["/edit/config.json", { ...plainHttpVisit, accept: "*/*" }, "lost"],
    ["/manual.pdf", { ...plainHttpVisit, "sec-fetch-dest": "embed" }, "lost"],
  ])("with a fallback, case %# gets the right page", async (path, headers, text) => {
    const get = await serve({
      fallback: "index.html",
      notFound: "404.html",
      fallbackExclude: ["/api"],
    });
    expect((await get(path, headers)).text).toBe(text);
  });

  test("a cache does not reuse the fallback of a visit over plain HTTP for a fetch", async () => {
    const get = await serve({ fallback: "index.html" });
    const { headers } = await get("/edit/config.json", plainHttpVisit);
    expect(headers.vary).toContain("Upgrade-Insecure-Requests");
  });

  test("the first index that exists is served, and a folder with none is not found at once", async () => {
    const get = await serve({ index: ["index.html", "index.htm"] });
    expect([
      (await get("/")).text,
      (await get("/old/")).text,
      (await get("/old")).status,
      (await get("/bare")).status,
    ]).toEqual(["app", "htm", 301, 404]);
  });

  test("redirect: false serves a folder where it was asked for", async () => {
    const get = await serve({ prefix: "/s", redirect: false, listing: true });
    expect(await get("/s")).toMatchObject({ status: 200, text: "app" });
    expect((await get("/s/bare")).text).toContain('href="./bare/a"');
  });

  test("compress: false sends identity only", async () => {
    const { text, headers } = await (await serve({ compress: false }))("/app.js", gzip);
    expect([text, headers["content-encoding"], headers.vary]).toEqual([
      prose(),
      undefined,
      undefined,
    ]);
  });

  test("a file that is already encoded says so, and is not encoded again", async () => {
    const get = await serve({
      headers: ({ name }) => (name.endsWith(".br") ? { "Content-Encoding": "br" } : {}),
    });
    for (const [name, coding] of [
      ["a.svgz", "gzip"],
      ["game.js.br", "br"],
    ]) {
      const { headers, body } = await get(`/${name}`, {
        "accept-encoding": "gzip, br, identity;q=0",
      });
      expect(headers["content-encoding"]).toBe(coding);
      expectBytes(body, files[name]);
    }
    expect((await get("/LICENSE")).headers["content-type"]).toBe("text/plain; charset=utf-8");
  });

  test("a Last-Modified in headers is the validator, but cannot resume a gzip body", async () => {
    const get = await serve({ headers: { "Last-Modified": date } });
    expect((await get("/app.js", { "if-modified-since": date })).status).toBe(304);
    const resume = { "if-range": date, range: "bytes=5-" };
    expect((await get("/app.js", { ...resume, ...gzip })).status).toBe(200);
    expect(await get("/LICENSE", { ...resume, ...gzip, range: "bytes=1-" })).toMatchObject({
      status: 206,
      headers: { "last-modified": date, "cache-control": "no-cache, no-transform" },
    });
  });

  test("a listing obeys preconditions", async () => {
    const get = await serve({ listing: true });
    const statusFor = async (headers) => (await get("/bare/", headers)).status;
    expect([
      await statusFor({ "if-match": '"x"' }),
      await statusFor({ "if-match": "*" }),
      await statusFor({ "if-none-match": "*" }),
    ]).toEqual([412, 200, 304]);
  });

  test("nothing private becomes public", async () => {
    const url = fingerprint(site, "app.js");
    const policy = async (options, ...args) =>
      (await (await serve(options))(...args)).headers["cache-control"];
    expect(await policy({ headers: { "Cache-Control": "no-store" } }, url)).toBe("no-store");
    expect(await policy({}, url, { authorization: "Basic eA==" })).toMatch(/^private/);
    const guarded = {
      cacheControl: "private, immutable",
      listing: true,
      notFound: "404.html",
      fallback: "index.html",
    };
    for (const path of ["/bare/", "/no.js", "/route"])
      expect(await policy(guarded, path)).toBe("private, no-cache");
  });

  test("a large file is decoded once for all its ranges, on disk too", async () => {
    const video = Buffer.alloc(4e7, "video");
    const p = project({ "v.mp4": video });
    await outlastTimestamps(p.dir);
    for (const source of [fromFiles({ "v.mp4": video }), fromDirectory(p.dir)]) {
      const fs = withFaults(source);
      const get = await serve({}, fs);
      expect((await get("/v.mp4", { range: "bytes=0-4" })).text).toBe("video");
      const hash = vi.spyOn(crypto, "hash");
      for (const at of [3e7, 1e7])
        expect((await get("/v.mp4", { range: `bytes=${at}-${at + 4}` })).text).toBe("video");
      expect([fs.calls("readFile"), hash.mock.calls.length]).toEqual([1, 0]);
      hash.mockRestore();
    }
  });
});

describe("after other middleware", () => {
  async function after(earlier, options, ...args) {
    const middleware = createMiddleware(site, options);
    const port = await listen((req, res) => {
      for (const [name, value] of Object.entries(earlier)) res.setHeader(name, value);
      middleware(req, res, () => res.end("next"));
    });
    return request(port, ...args);
  }

  test.each([fingerprint(site, "app.js"), "/app.js", "/old", "/no.js", "/route"])(
    "%s stays private, however that was set",
    async (path) => {
      const options = {
        cacheControl: "public, max-age=9",
        index: "index.htm",
        notFound: "404.html",
        fallback: "index.html",
      };
      const { headers } = await after({ "Cache-Control": ["private", "no-store"] }, options, path);
      expect(headers["cache-control"]).toBe("private, no-store");
    },
  );

  test("its headers override the defaults, and lose to the options", async () => {
    const earlier = {
      "content-type": "text/x-mine",
      "cache-control": "max-age=5",
      "last-modified": date,
      etag: '"mine"',
    };
    expect((await after(earlier, {}, "/app.js")).headers).toMatchObject(earlier);
    expect((await after(earlier, {}, "/app.js", { "if-none-match": '"mine"' })).status).toBe(304);
    const options = { cacheControl: "max-age=7", headers: { "Content-Type": "text/x-option" } };
    expect((await after(earlier, options, "/app.js")).headers).toMatchObject({
      "content-type": "text/x-option",
      "cache-control": "max-age=7",
    });
    expect(
      (await after({ "set-cookie": "a=b" }, {}, fingerprint(site, "app.js"))).headers[
        "cache-control"
      ],
    ).toMatch(/^private/);
  });

  test("an encoding that it declared holds for the file, and not for an error", async () => {
    const earlier = { "content-encoding": "br" };
    expectBytes((await after(earlier, {}, "/game.js.br", gzip)).body, files["game.js.br"]);
    expect(
      (await after(earlier, {}, "/game.js.br", { "if-match": '"x"' })).headers["content-encoding"],
    ).toBeUndefined();
  });

  test("fallbackExclude passes on, with or without the prefix", async () => {
    for (const excluded of ["/api", "/s/api/"]) {
      const options = {
        prefix: "/s",
        fallback: "index.html",
        notFound: "404.html",
        fallbackExclude: [excluded],
      };
      expect((await after({}, options, "/s/api/typo", page)).text).toBe("next");
    }
  });
});

test("a download gets no fallback, and a visit that a service worker passes on does", () => {
  const site = createHandler(fromFiles({ "index.html": "app" }), { fallback: "/index.html" });
  const statusOf = (more) => {
    const headers = { "sec-fetch-mode": "navigate", "sec-fetch-dest": "empty", ...more };
    return site(new Request("http://localhost/missing.pdf", { headers })).status;
  };
  expect([statusOf({}), statusOf({ accept: "text/html,*/*;q=0.8" })]).toEqual([404, 200]);
});

test.each([
  [{ fallback: () => "/index.html" }, "a function"],
  [{ fallbackExclude: ["/a", /^\/api/] }, '["/a",/^\\/api/]'],
  [{ prefix: 1n }, "1"],
  [{ index: { a: 1 } }, '{"a":1}'],
])("the error for the options %o shows the value", (options, shown) => {
  expect(() => createHandler(fromFiles({ a: "" }), options)).toThrow(`, not ${shown}`);
});
