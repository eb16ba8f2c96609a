import fs from "node:fs";
import { dirname } from "node:path";
import compression from "compression";
import { fromFiles } from "embed-assets/fs";
import { createMiddleware } from "embed-assets/http";
import express from "express";
import { expect, test } from "vitest";
import { listen, request } from "../support/http.js";
import { link, project, prose, repo } from "../support/project.js";
import {
  expectServes,
  launchChromium,
  modules,
  quietEnv,
  startServer,
  startWorkerd,
  tools,
  withPackages,
} from "./tools.js";

const site = (name) => fs.readFileSync(`${repo}/examples/site/${name}`, "utf8");

/** A copy of the examples, with one of them built by its own script. */
function prepare(example, script, env = quietEnv) {
  const p = withPackages(project({ "node_modules/.bin/esbuild": link(`${modules}/.bin/esbuild`) }));
  const filter = (path) => !/node_modules|dist|site\.gen/.test(path.slice(repo.length));
  fs.cpSync(`${repo}/examples`, p.dir, { recursive: true, filter });
  p.must("npm", ["run", script], { cwd: p.at(example), env });
  return p;
}

async function expectApp(port, prefix = "") {
  await expectServes(port, `${prefix}/app.js`, site("app.js"));
  expect((await request(port, `${prefix}/about`, { accept: "text/html" })).text).toBe(
    site("index.html"),
  );
  expect((await request(port, `${prefix}/missing.js`)).status).toBe(404);
}

test("Express, under a prefix", async () => {
  const port = await startServer(
    process.execPath,
    ["server.js"],
    prepare("express", "prestart").at("express"),
  );
  await expectApp(port, "/app");
  expect((await request(port, "/app?a=1")).headers.location).toBe("./app/?a=1");
  expect((await request(port, "/app/api/status")).text).toBe('{"ok":true}');
});

test("Hono", async () => {
  const port = await startServer(
    process.execPath,
    ["server.js"],
    prepare("hono", "prestart").at("hono"),
  );
  await expectApp(port);
  expect((await request(port, "/api/status")).text).toBe('{"ok":true}');
});

test("a Cloudflare Worker", async () => {
  await expectApp(await startWorkerd("workerd.capnp", prepare("worker", "prestart").at("worker")));
});

test("a single executable, with its sources deleted", async () => {
  const p = prepare("executable", "build");
  fs.renameSync(p.at("executable/dist/site"), p.at("alone"));
  for (const name of ["site", "executable"]) p.remove(name);
  await expectApp(await startServer(p.at("alone"), [], p.dir));
});

test("a single executable migrates a database and renders a template", () => {
  const p = prepare("database", "build");
  fs.renameSync(p.at("database/dist/notes"), p.at("alone"));
  p.remove("database");
  const run = (text) => p.must(p.at("alone"), [text], { env: { XDG_CACHE_HOME: p.at("cache") } });
  run("first");
  expect(run("a < b")).toBe("<ul>\n  <li>first</li>\n  <li>a &lt; b</li>\n</ul>\n");
});

test("behind the compression middleware, a range keeps its offsets", async () => {
  const script = prose();
  const middleware = createMiddleware(fromFiles({ "a.js": script }));
  const port = await listen(express().use(compression({ threshold: 0 }), middleware));
  const response = await request(port, "/a.js", { range: "bytes=5-", "accept-encoding": "gzip" });
  expect(response).toMatchObject({ status: 206, text: script.slice(5) });
});

test("a Vite front end and its API in one executable", async () => {
  const p = prepare("vite", "build");
  fs.renameSync(p.at("vite/dist/app"), p.at("alone"));
  p.remove("vite");
  const port = await startServer(p.at("alone"), [], p.dir);
  const page = await (await launchChromium()).newPage();
  await page.goto(`http://127.0.0.1:${port}/any/route`);
  await page.getByText("Hello from the API.").waitFor();
  expect((await request(port, "/api/typo", { accept: "text/html" })).status).toBe(404);
});

test("a Vite front end with a sidecar, in a Bun and a Node executable", async () => {
  const p = prepare("sidecar", "build", {
    ...quietEnv,
    PATH: `${dirname(tools.node)}:${quietEnv.PATH}`,
  });
  const alone = project();
  for (const name of ["site-bun", "site-node"])
    fs.renameSync(p.at(`sidecar/dist/${name}`), alone.at(name));
  p.remove("sidecar");
  const page = await (await launchChromium()).newPage();
  for (const name of alone.list()) {
    await page.goto(
      `http://127.0.0.1:${await startServer(alone.at(name), [], project().dir)}/any/route`,
    );
    await page.getByText("Served from one executable.").waitFor();
    expect(await page.title()).toBe("One executable");
  }
});
