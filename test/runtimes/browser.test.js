import { generate } from "embed-assets";
import { fromDirectory, fromFiles } from "embed-assets/fs";
import { createMiddleware } from "embed-assets/http";
import { beforeAll, expect, test } from "vitest";
import { listen } from "../support/http.js";
import { noise, project, repo } from "../support/project.js";
import { wasmRecipe } from "../support/wasm.js";
import { files, fixture, hashes } from "./fixture.js";
import { launchChromium } from "./tools.js";

let browser;
let origin;
beforeAll(async () => {
  browser = await launchChromium();
  const p = await fixture({
    "index.html": "<!doctype html><title>test</title>",
    "worker.mjs": `
      import { assets, createHandler } from "./assets.mjs";
      const handler = createHandler(assets);
      self.onactivate = (event) => event.waitUntil(clients.claim());
      self.onfetch = (event) => event.respondWith(handler(event.request));`,
  });
  origin = `http://127.0.0.1:${await listen(createMiddleware(fromDirectory(p.dir)))}`;
});

async function open(url) {
  const page = await browser.newPage();
  await page.goto(url);
  return page;
}

test.each([
  ["assets.mjs", "native base64", ""],
  ["assets.mjs", "atob", "delete Uint8Array.fromBase64;"],
  ["solid.mjs", "native base64", ""],
])("Chromium imports %s, with %s", async (module, _, setup) => {
  const script = `(async () => { ${setup} return (await import("/probe.mjs")).probe((await import("/${module}")).default); })()`;
  expect(await (await open(origin)).evaluate(script)).toEqual(hashes);
});

test("Chromium fetches a sidecar", async () => {
  const p = await fixture({ "index.html": "<!doctype html><title>test</title>" });
  await p.ok("in", "--sidecar", "-o", "a.mjs");
  const page = await open(
    `http://127.0.0.1:${await listen(createMiddleware(fromDirectory(p.dir)))}`,
  );
  await page.evaluate('import("/a.mjs").then((it) => { globalThis.module = it; })');
  await expect(page.evaluate("module.openSidecar()")).rejects.toThrow("Fetch or import that file");
  const script = `(async () => {
    module.openSidecar(await (await fetch("/a.mjs.bin")).arrayBuffer());
    return (await import("/probe.mjs")).probe(module.assets);
  })()`;
  expect(await page.evaluate(script)).toEqual(hashes);
});

test("the WebAssembly recipe runs in Chromium", async () => {
  const p = wasmRecipe(project({ "src/index.html": "<!doctype html><title>test</title>" }));
  const port = await listen(createMiddleware(fromDirectory(p.at("src"))));
  const page = await open(`http://127.0.0.1:${port}/`);
  expect(await page.evaluate('import("/index.mjs").then((it) => it.add(2, 3))')).toBe(5);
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

test.each([
  ["is absent", undefined],
  ["passes requests on", "fetch(event.request)"],
  ["calls createHandler", "handler(event.request)"],
])("a single-page app gets the same answers when a service worker %s", async (how, answer) => {
  const p = project({ "in/index.html": "<title>app</title>", "in/docs/index.html": "docs" });
  await p.ok("in", "--http", "-o", "site.mjs");
  p.write({
    "worker.mjs": `
      import { assets, createHandler } from "./site.mjs";
      const handler = createHandler(assets, { fallback: "/index.html" });
      self.onactivate = (event) => event.waitUntil(clients.claim());
      self.onfetch = (event) => event.respondWith(${answer});
      self.onmessage = (event) => event.source.postMessage(handler(new Request(event.data)).status);`,
  });
  const { assets } = await p.load("site.mjs");
  const scripts = createMiddleware(fromDirectory(p.dir));
  const app = createMiddleware(assets, { fallback: "/index.html" });
  const base = `http://127.0.0.1:${await listen((req, res) => scripts(req, res, () => app(req, res)))}`;
  const page = await open(base);
  if (answer) {
    await page.evaluate(`new Promise((resolve) => {
      navigator.serviceWorker.oncontrollerchange = () => resolve();
      navigator.serviceWorker.register("/worker.mjs", { type: "module" });
    })`);
  }

  for (const path of ["/users/7", "/repo/package.json", "/repo/.github"]) {
    const visit = await page.goto(base + path);
    expect([path, visit.status(), visit.fromServiceWorker()]).toEqual([path, 200, Boolean(answer)]);
    expect(await page.title()).toBe("app");
  }
  for (const path of ["data/none", "/none.js"]) {
    const status = `fetch("${path}", { referrerPolicy: "no-referrer" }).then((it) => it.status)`;
    expect([path, await page.evaluate(status)]).toEqual([path, 404]);
  }
  for (const path of ["/missing.pdf", "/export"]) {
    await page.evaluate(`document.body.innerHTML = '<a download href="${path}">get</a>'`);
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("a")]);
    expect([path, await download.failure()]).toEqual([path, expect.any(String)]);
  }
  if (how === "calls createHandler") {
    // A request that the worker makes up, as it does to fill a cache, comes from no page.
    const status = page.evaluate(`new Promise((resolve) => {
      navigator.serviceWorker.onmessage = (event) => resolve(event.data);
      navigator.serviceWorker.controller.postMessage("/users/7");
    })`);
    expect(await status).toBe(200);
  }
  await page.goto(`${base}/docs`);
  expect([page.url(), await page.textContent("body")]).toEqual([`${base}/docs/`, "docs"]);
});

test("Chromium loads a served site, its routes too", async () => {
  const p = project();
  await p.ok(`${repo}/examples/site`, "--http", "--brotli", "-o", "site.mjs");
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

test("the treemap loads nothing, keeps names as text, and opens folders at 20,000 files", async () => {
  const name = "<img src=x onerror=document.title=1><!--<script>";
  const many = Array.from({ length: 20_000 }, (_, i) => [`d${i % 4}/${i}.txt`, `${i % 19_000}`]);
  const p = project();
  await generate({
    input: fromFiles({ ...Object.fromEntries(many), [`${name}/script>`]: noise(3e4) }),
    out: p.at("a.mjs"),
    compress: false,
  });
  await p.ok("ls", "a.mjs", "--html", "map.html");

  const page = await browser.newPage();
  const noted = [];
  page.on("request", (it) => noted.push(it.url())).on("pageerror", (it) => noted.push(it.message));
  await page.goto(`file://${p.at("map.html")}`);
  expect(await page.textContent("#totals")).toMatch(
    /stored, .* original, 20001 files, 1000 duplicates/,
  );
  expect([await page.textContent("#map div"), await page.title()]).toEqual([
    `${name}/ 30.0 kB`,
    "a.mjs",
  ]);

  await page.getByRole("button", { name: "d1/" }).click();
  await page.selectOption("#measure", "size");
  expect(await page.locator("#map .duplicate").count()).toBeGreaterThan(0);
  await page.locator("#map .duplicate").last().hover();
  expect(await page.textContent("#details")).toMatch(
    /^\/d1\/\d+\.txt: 0 B stored.*a duplicate of \/d1\//,
  );
  expect(noted).toEqual([`file://${p.at("map.html")}`]);
});

async function openTreemap(p, ...args) {
  await p.ok("ls", ...args, "--html", "map.html");
  return open(`file://${p.at("map.html")}`);
}

test("the treemap's key names the colour of each tile", async () => {
  const endings = [".js", ".<b>", ".css", ".png", ".svg", ".txt", ".md", ".xml", ""];
  const tree = endings.map((it, i) => [`in/a${it}`, noise(9000 - 500 * i, i)]);
  const p = project({ ...Object.fromEntries(tree), "in/b.JS": noise(3000) });
  await p.ok("in", "-o", "a.mjs");
  const page = await openTreemap(p, "a.mjs");
  const coloursOf = (selector) =>
    page
      .locator(selector)
      .evaluateAll((all) =>
        all.map((it) => [
          it.textContent,
          getComputedStyle(it.firstElementChild ?? it).backgroundColor,
        ]),
      );
  const key = new Map((await coloursOf("#key li")).map(([label, colour]) => [colour, label]));
  expect([...key.values()]).toEqual([
    ...endings.slice(0, 7),
    "other files",
    "folder, or files too small to draw",
  ]);
  const tiles = await coloursOf("#map .file");
  expect(tiles.map(([text, colour]) => [text.split(" ")[0], key.get(colour)])).toEqual([
    ...endings.map((it, i) => [`a${it}`, i < 7 ? it : "other files"]),
    ["b.JS", ".js"],
  ]);
});

test("the treemap gives the module's size on disk, with its parts", async () => {
  const p = project({ "in/a.bin": noise(3e5), "in/b.txt": "b" });
  await p.ok("in", "-o", "whole/a.mjs");
  await p.ok("in", "-o", "split/a.mjs", "--split");
  await p.ok("in", "-o", "sidecar/a.mjs", "--sidecar");
  p.write({ "saved/a.txt": p.read("whole/a.mjs") });
  expect(p.list("split")).toContain("a.mjs.parts");
  for (const module of ["whole/a.mjs", "split/a.mjs", "sidecar/a.mjs", "saved/a.txt"]) {
    const files = Object.entries(p.snapshot(module.split("/")[0]));
    const bytes = files.reduce((sum, [name, it]) => sum + (name === "a.d.mts" ? 0 : it.length), 0);
    const page = await openTreemap(p, module, "*.txt");
    expect([await page.textContent("#disk"), await page.textContent("#totals")]).toEqual([
      `Whole module: ${(bytes / 1000).toFixed(1)} kB on disk`,
      expect.stringMatching(/^1 B stored/),
    ]);
  }
});

test("a chain of single folders is one heading in the treemap", async () => {
  const p = project({ "in/a/b/c/x.bin": noise(4000), "in/a/b/c/d/e/y.bin": noise(3000, 1) });
  await p.ok("in", "-o", "a.mjs");
  const page = await openTreemap(p, "a.mjs");
  const texts = (selector) => page.locator(selector).allTextContents();
  expect(await texts("#map .folder")).toEqual(["a/b/c/ 7.0 kB", "d/e/ 3.0 kB"]);
  await page.getByText("y.bin").click();
  expect(await texts("#trail button")).toEqual(["a.mjs", "a/b/c/", "d/e/"]);
  await page.locator("#map .file").hover();
  expect(await page.textContent("#details")).toMatch(/^\/a\/b\/c\/d\/e\/y\.bin: 3\.0 kB stored/);
});

const phone = { viewport: { width: 390, height: 800 }, isMobile: true, hasTouch: true };

test.each([
  [true, "/files/a/b/"],
  [false, "/files/a/b"],
])(
  "a listing fits a phone, and leads up to its root but no further (redirect: %s)",
  async (redirect, path) => {
    const port = await listen(
      createMiddleware(fromFiles({ "a/b/c.txt": "" }), {
        prefix: "/files",
        listing: true,
        redirect,
      }),
    );
    const page = await browser.newPage(phone);
    await page.goto(`http://127.0.0.1:${port}${path}`);
    expect(await page.evaluate("innerWidth")).toBe(390);
    for (const parent of ["/files/a/", "/files/"]) {
      await page.getByText("Parent directory").click();
      await page.waitForURL(`http://127.0.0.1:${port}${parent}`);
    }
    expect(await page.locator("a").allTextContents()).toEqual(["a/"]);
  },
);
