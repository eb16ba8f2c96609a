// Koa starts every response as a 404, which the middleware has to tell from a program's own.
import http2 from "node:http2";
import { beforeAll, describe, expect, test } from "vitest";
import { request } from "../support/http.js";
import { project, prose } from "../support/project.js";
import { expectServes, startServer, tools, withPackages } from "./tools.js";

// The request's `x-program` header chooses the program.
const server = `
  import { createServer } from "node:http";
  import http2 from "node:http2";
  import connect from "connect";
  import express from "express";
  import Koa from "koa";
  import mount from "koa-mount";
  import morgan from "morgan";
  import { assets, createMiddleware } from "./site.mjs";

  const site = createMiddleware(assets);
  const logger = morgan("tiny", { stream: { write() {} } });
  const koa = (...steps) => steps.reduce((app, step) => app.use(step), new Koa()).callback();
  const through = (listener) => (ctx) => { ctx.respond = false; listener(ctx.req, ctx.res); };
  const withStatus = (status) => (ctx, next) => { ctx.status = status; return next(); };
  const errorPage = (req, res) => { res.statusCode = 404; site(req, res); };
  const programs = {
    "Koa": koa(through(site)),
    "koa-mount": koa(mount("/app", through(site))),
    "Koa with ctx.status = 200": koa(withStatus(200), through(site)),
    "morgan inside Koa": koa(through((req, res) => logger(req, res, () => site(req, res)))),
    "Connect inside Koa": koa(through(connect().use(site))),
    "Express inside Koa": koa(through(express().use(site))),
    "Koa inside Express": express().use(koa(through(site))),
    "Koa with ctx.status = 404": koa(withStatus(404), through(site)),
    "node:http": errorPage,
    "node:http behind morgan": (req, res) => logger(req, res, () => errorPage(req, res)),
    "node:http behind morgan, after a first status": (req, res) => { res.statusCode = 200; logger(req, res, () => errorPage(req, res)); },
    "Connect behind morgan": connect().use(logger).use(errorPage),
    "Connect behind two loggers": connect().use(logger).use(morgan("dev", { stream: { write() {} } })).use(errorPage),
    "Express behind morgan": express().use(logger, errorPage),
  };
  const create = process.argv[2] === "http2" ? http2.createServer : createServer;
  create((req, res) => programs[req.headers["x-program"] ?? "Koa"](req, res))
    .listen(0, "127.0.0.1", function () { console.log(JSON.stringify(this.address())); });`;

let p;
beforeAll(async () => {
  p = withPackages(project({ "in/page.html": prose(), "server.mjs": server }));
  await p.ok("in", "--http", "-o", "site.mjs");
});

describe.each(["node 20.16", "node", "bun"])("on %s", (runtime) => {
  let port;
  const start = () => (port ??= startServer(tools[runtime], ["server.mjs"], p.dir));
  const get = async (program) =>
    request(await start(), program === "koa-mount" ? "/app/page.html" : "/page.html", {
      "x-program": program,
    });
  // These depend on the order of a response's properties, which says nothing on Bun.
  const onNode = (...programs) => (runtime === "bun" ? [] : programs);

  test("Koa gets validators and ranges", async () =>
    expectServes(await start(), "/page.html", prose()));

  test.each([
    "koa-mount",
    "Koa with ctx.status = 200",
    "morgan inside Koa",
    ...onNode("Connect inside Koa", "Express inside Koa", "Koa inside Express"),
  ])("%s sends the file with 200", async (program) => {
    const headers = { etag: expect.any(String) };
    expect(await get(program)).toMatchObject({ status: 200, headers, text: prose() });
  });

  test.each([
    "Koa with ctx.status = 404",
    "node:http",
    "Connect behind morgan",
    "Express behind morgan",
    "node:http behind morgan",
    "node:http behind morgan, after a first status",
  ])("%s keeps the 404 of its error page", async (program) => {
    expect(await get(program)).toMatchObject({ status: 404, text: prose() });
  });
});

test.each([
  ["Koa", 200],
  ["node:http", 404],
  ["morgan inside Koa", 200],
  ["node:http behind morgan", 404],
  ["Connect behind morgan", 404],
  ["Connect behind two loggers", 404],
])("over HTTP/2, %s answers %i", async (program, status) => {
  const port = await startServer(tools.node, ["server.mjs", "http2"], p.dir);
  const session = http2.connect(`http://127.0.0.1:${port}`);
  const stream = session.request({ ":path": "/page.html", "x-program": program });
  const headers = await new Promise((resolve) => stream.on("response", resolve));
  const text = Buffer.concat(await stream.toArray()).toString();
  session.close();
  expect([headers[":status"], text]).toEqual([status, prose()]);
});
