// test/runtimes/browser.test.js has a real service worker.
import { fromFiles } from "embed-assets/fs";
import { createHandler } from "embed-assets/http";
import { afterEach, expect, test, vi } from "vitest";

afterEach(() => vi.unstubAllGlobals());

test.each([
  ["a page's fetch", { accept: "*/*" }, 404],
  ["a request that the worker made itself", {}, 200],
])("inside a service worker, %s of a route with no file gets its status", (_, headers, status) => {
  vi.stubGlobal("ServiceWorkerGlobalScope", class {});
  const site = createHandler(fromFiles({ "index.html": "app" }), { fallback: "/index.html" });
  expect(site(new Request("http://localhost/users/7", { headers })).status).toBe(status);
});
