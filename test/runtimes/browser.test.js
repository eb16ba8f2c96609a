import fs from "node:fs";
import { fromDirectory } from "embed-assets/fs";
import { createMiddleware } from "embed-assets/http";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { listen } from "../support/http.js";
import { project, repo } from "../support/project.js";
import { files, fixture, hashes } from "./fixture.js";

function findChromium() {
  const candidates = process.env.PATH.split(":").map((dir) => `${dir}/chromium`);
  const found = process.env.CHROMIUM ?? candidates.find((file) => fs.existsSync(file));
  if (!found) throw new Error("Install chromium, or set CHROMIUM to its path.");
  return found;
}

let browser;
let origin;
beforeAll(async () => {
  browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-quic"] });
  const p = fixture({
    "index.html": "<!doctype html><title>test</title>",
    "worker.mjs": `
      import { assets, createHandler } from "./assets.mjs";
      const handler = createHandler(assets);
      self.onactivate = (event) => event.waitUntil(clients.claim());
      self.onfetch = (event) => event.respondWith(handler(event.request));`,
  });
  origin = `http://127.0.0.1:${await listen(createMiddleware(fromDirectory(p.dir)))}`;
});
afterAll(() => browser?.close());

async function open(url) {
  const page = await browser.newPage();
  await page.goto(url);
  return page;
}

test.each([
  ["native base64", ""],
  ["atob", "delete Uint8Array.fromBase64;"],
])("Chromium imports the module, with %s", async (_, setup) => {
  const script = `(async () => { ${setup} return (await import("/probe.mjs")).probe((await import("/assets.mjs")).default); })()`;
  expect(await (await open(origin)).evaluate(script)).toEqual(hashes);
});

test("a service worker answers with bytes that need no decoding", async () => {
  const script = `(async () => {
    const controlled = new Promise((resolve) => { navigator.serviceWorker.oncontrollerchange = resolve; });
    await navigator.serviceWorker.register("/worker.mjs", { type: "module" });
    await controlled;
    return (await fetch("/twin.txt")).text();
  })()`;
  expect(await (await open(origin)).evaluate(script)).toBe(files["/twin.txt"]);
});

test("Chromium loads a served site, its routes too", async () => {
  const p = project();
  p.ok(`${repo}/examples/site`, "--http", "--brotli", "-o", "site.mjs");
  const site = await p.load("site.mjs");
  const port = await listen(
    site.createMiddleware(site.assets, { prefix: "/app", fallback: "index.html" }),
  );
  const page = await open(`http://127.0.0.1:${port}/app`);
  expect(await page.textContent("main")).toContain("one module");
  expect(await page.evaluate('getComputedStyle(document.querySelector("h1")).color')).toBe(
    "rgb(0, 90, 160)",
  );
  const response = await page.goto(`http://127.0.0.1:${port}/app/about`);
  expect(response.headers()["content-encoding"]).toBe("br");
  expect(await page.textContent("main")).toContain("the fallback");
});
