// The servers and executables of the manual, run as they are written.
import fs from "node:fs";
import { dirname } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { snippet } from "../support/docs.js";
import { request } from "../support/http.js";
import {
  eventually,
  expectBytes,
  link,
  noise,
  project,
  prose,
  repo,
  startProcess,
} from "../support/project.js";
import { createClients } from "./slow-clients.js";
import {
  expectServes,
  modules,
  onFreePort,
  quietEnv,
  startServer,
  tools,
  withPackages,
} from "./tools.js";

const site = (name) => fs.readFileSync(`${repo}/examples/site/${name}`, "utf8");
const large = prose("large", 50_000);
const env = { ...quietEnv, PATH: `${dirname(tools.node)}:${modules}/.bin:${process.env.PATH}` };
const sh = (p, script) => p.must("sh", ["-ec", script], { env });

/** A project with the example site, and the module that the first command of Serving generates. */
function prepare(files) {
  const p = withPackages(project(files));
  p.write({ "node_modules/.bin/esbuild": link(`${modules}/.bin/esbuild`) });
  fs.cpSync(`${repo}/examples/site`, p.at("public"), { recursive: true });
  sh(p, snippet("docs/serving.md", "Serving over HTTP", "sh"));
  p.remove("public");
  return p;
}

const firstServer = () => ({
  "server.mjs": onFreePort(snippet("docs/serving.md", "Serving over HTTP", "js")),
});

test("the first server of the manual", async () => {
  const p = prepare(firstServer());
  await expectServes(await startServer(tools.node, ["server.mjs"], p.dir), "/", site("index.html"));
});

/** A project with the recipe under `heading`. `setup` is code that runs as soon as its `app` exists. */
function recipeProject(heading, setup = "", expressPath = "/app", files = {}) {
  const recipe = snippet("docs/serving.md", heading, "js")
    .replace("app.use(createMiddleware", `app.use("${expressPath}", createMiddleware`)
    .replace(/^const app = .*\n/m, `$&${setup}\n`);
  return prepare({
    ...files,
    "public/large.txt": large,
    "server.mjs": onFreePort(recipe),
    "hono.mjs": `import { serve } from "@hono/node-server"; import app from "./server.mjs";
      serve({ fetch: app.fetch, hostname: "127.0.0.1", port: 0 }, (it) => console.log(JSON.stringify(it)));`,
  });
}

const entryOf = (heading) => (heading === "Hono" ? "hono.mjs" : "server.mjs");
const startRecipe = (heading, ...rest) =>
  startServer(tools.node, [entryOf(heading)], recipeProject(heading, ...rest).dir);

test.each(["Express", "Fastify", "Hono", "Koa"])(
  "%s serves an app under /app, and an API",
  async (name) => {
    const port = await startRecipe(name);
    await expectServes(port, "/app/app.js", site("app.js"));
    expect((await request(port, "/app/about", { accept: "text/html" })).text).toBe(
      site("index.html"),
    );
    expect((await request(port, "/app/missing.js")).status).toBe(404);
    expect((await request(port, "/app")).headers.location).toBe("./app/");
    expect((await request(port, "/api/status")).text).toBe('{"ok":true}');
  },
);

test("Express serves an app at the root, and an API", async () => {
  const port = await startRecipe("Express", "", "/");
  await expectServes(port, "/", site("index.html"));
  const visit = (path) => request(port, path, { accept: "text/html" });
  expect((await visit("/about")).text).toBe(site("index.html"));
  expect((await visit("/api/status")).text).toBe('{"ok":true}');
  expect((await visit("/api/typo")).status).toBe(404);
});

const origin = "https://friend.example";

/** Each framework's usual CORS, security headers, compression and login check. */
const usualSetups = {
  Express: `
    import compression from "compression"; import cors from "cors"; import helmet from "helmet";
    app.use(cors({ origin: ["${origin}"] }), helmet(), compression());
    app.use((req, res, next) => (req.get("authorization") ? next() : res.sendStatus(401)));`,
  Fastify: `
    import compress from "@fastify/compress"; import cors from "@fastify/cors"; import helmet from "@fastify/helmet";
    await app.register(cors, { origin: ["${origin}"] }).register(helmet).register(compress);
    app.addHook("preHandler", async (request, reply) => {
      if (!request.headers.authorization) return reply.code(401).send();
    });`,
  Hono: `
    import { bearerAuth } from "hono/bearer-auth"; import { compress } from "hono/compress";
    import { cors } from "hono/cors"; import { secureHeaders } from "hono/secure-headers";
    app.use(cors({ origin: ["${origin}"] }), secureHeaders(), compress(), bearerAuth({ token: "token" }));`,
  Koa: `
    import cors from "@koa/cors"; import compress from "koa-compress"; import helmet from "koa-helmet";
    app.use(cors({ origin: "${origin}" })).use(helmet()).use(compress());
    app.use((ctx, next) => (ctx.get("authorization") ? next() : ctx.throw(401)));`,
};

test.each(Object.entries(usualSetups))(
  "the %s recipe obeys the app's rules",
  async (name, setup) => {
    const port = await startRecipe(name, setup);
    for (const path of ["/app/", "/app/app.js", "/app/about"]) {
      for (const method of ["GET", "HEAD"])
        expect((await request(port, path, { accept: "text/html" }, method)).status).toBe(401);
    }
    const get = (path, headers, method) =>
      request(
        port,
        path,
        { authorization: "Bearer token", origin, "accept-encoding": "gzip", ...headers },
        method,
      );
    const ofTheApp = { "access-control-allow-origin": origin, "x-frame-options": "SAMEORIGIN" };

    const whole = await get("/app/large.txt");
    const length = `${whole.body.length}`;
    expect(whole.headers).toMatchObject({ ...ofTheApp, "content-length": length });
    expect(whole.headers.vary.toLowerCase().split(/, */)).toEqual(
      expect.arrayContaining(["origin", "accept-encoding"]),
    );
    expectBytes(gunzipSync(whole.body), large);
    expect((await get("/app/large.txt", {}, "HEAD")).headers["content-length"]).toBe(length);

    const cached = await get("/app/large.txt", { "if-none-match": whole.headers.etag });
    expect(cached).toMatchObject({ status: 304, headers: ofTheApp, text: "" });

    const part = await get("/app/large.txt", { range: "bytes=5-" });
    expect(part).toMatchObject({ status: 206, headers: ofTheApp });
    expectBytes(part.body, large.slice(5));
  },
);

test("under the Fastify recipe, onSend runs, and a private response stays private", async () => {
  const port = await startRecipe(
    "Fastify",
    `app.addHook("onRequest", async (_, reply) => { reply.header("cache-control", "no-store"); });
     app.addHook("onSend", async (_, reply) => { reply.header("x-sent", "yes"); });`,
  );
  expect((await request(port, "/app/app.js")).headers).toMatchObject({
    "cache-control": "no-store",
    "x-sent": "yes",
  });
});

test("the Fastify recipe keeps a status that a hook has set", async () => {
  const hook = 'app.addHook("onRequest", async (_, reply) => { reply.code(503); });';
  const port = await startRecipe("Fastify", hook);
  expect(await request(port, "/app/app.js")).toMatchObject({ status: 503, text: site("app.js") });
});

test("the Hono recipe keeps earlier cookies, and a private response stays private", async () => {
  const port = await startRecipe(
    "Hono",
    `app.use((c, next) => {
       for (const it of ["a=1", "b=2"]) c.header("Set-Cookie", it, { append: true });
       c.header("Cache-Control", "private");
       c.header("Vary", "Cookie");
       return next();
     });`,
  );
  expect((await request(port, "/app/large.txt")).headers).toMatchObject({
    "set-cookie": ["a=1", "b=2"],
    "cache-control": "private",
    "content-type": "text/plain; charset=utf-8",
    vary: "Accept-Encoding, Cookie",
  });
});

test("the Koa recipe works on a server that uses morgan first", async () => {
  const port = await startRecipe(
    "Koa",
    `import morgan from "morgan";
     const [log, callback] = [morgan("tiny", { stream: { write() {} } }), app.callback.bind(app)];
     app.callback = () => (req, res) => log(req, res, () => callback()(req, res));`,
  );
  await expectServes(port, "/app/app.js", site("app.js"));
});

describe.each(["Express", "Fastify", "Hono"])("with %s", (name) => {
  const heading = "Protecting some of the files";
  const imports = `import admin from "./admin.gen.mjs";
    const adminOptions = { prefix: "/app/admin", cacheControl: "private, no-cache" };`;
  /** A route for the private files, as the manual describes it for other frameworks. */
  const routes = {
    Fastify: `${imports} const privateSite = createMiddleware(admin, adminOptions);
      app.get("/app/admin/*", ({ raw, headers }, reply) => {
        if (headers.authorization) privateSite(raw, reply.hijack().raw);
        else reply.code(401).send();
      });`,
    Hono: `${imports} const privateSite = createHandler(admin, adminOptions);
      app.get("/app/admin/*", (c) => c.req.header("authorization") ? privateSite(c.req.raw) : c.body(null, 401));`,
  };

  test("no spelling of a path gets a private file past the login check", async () => {
    const p = name === "Express" ? recipeProject(heading) : recipeProject(name, routes[name]);
    p.write({
      "public/open.txt": "open",
      "public/index.html": "app",
      "public/admin/secret.txt": "secret",
      "login.mjs": `export const requireLogin = (req, res, next) =>
        req.get("authorization") ? next() : res.sendStatus(401);`,
    });
    sh(p, snippet("docs/serving.md", heading, "sh"));
    const port = await startServer(tools.node, [entryOf(name)], p.dir);
    const get = (path, headers) => request(port, path, headers);
    expect((await get("/app/admin/secret.txt", { authorization: "yes" })).text).toBe("secret");
    expect((await get("/app//open.txt")).text).toBe("open");
    const folders = ["admin", "/admin", "admin/", "%61dmin", "/%61dmin", "x/../admin", "ADMIN"];
    for (const path of [...folders.map((it) => `${it}/secret.txt`), "admin%2Fsecret.txt"])
      expect([401, 404], path).toContain((await get(`/app/${path}`)).status);
  });
});

test.each([
  ["Express", "app.listen(", "closeOnSigterm(app.listen("],
  ["Koa", "app.listen(", "closeOnSigterm(app.listen("],
  ["Hono", "serve(", "closeOnSigterm(serve("],
  // The timer holds the process, as a database does, until Fastify's own hooks have run.
  [
    "Fastify",
    "console.log(await",
    `const timer = setInterval(() => {}, 1000);
     app.addHook("onClose", async () => clearInterval(timer));
     closeOnSigterm(app.server, () => app.close(), console.log(await`,
  ],
])("the shutdown recipe lets a download under %s finish", async (name, call, wrapped) => {
  const video = noise(20e6);
  const p = recipeProject(name, "", "/app", { "public/a.mp4": video });
  p.write({ "shutdown.mjs": snippet("docs/deploying.md", "Shutting down") });
  p.edit(entryOf(name), (code) => {
    const closing = code.replace(call, wrapped).replace(/;\s*$/, ");");
    return `import { closeOnSigterm } from "./shutdown.mjs";\n${closing}`;
  });
  const server = startProcess(tools.node, [entryOf(name)], { cwd: p.dir, env: quietEnv });
  await eventually(() => server.output).toMatch(/\d\d\d\d/);
  const port = Number(/\d{4,}/.exec(server.output)[0]);
  const clients = createClients("http", port);
  const { body } = await clients.ask("/app/a.mp4");
  server.kill("SIGTERM");
  await eventually(() =>
    request(port, "/api/status", { connection: "close" }).catch((it) => it.code),
  ).toBe("ECONNREFUSED");
  expectBytes(Buffer.concat(await body.toArray()), video);
  expect(await server.ended).toEqual({ status: 0, signal: null });
});

test("the middleware works through @fastify/middie", async () => {
  const port = await startRecipe(
    "Fastify",
    `await app.register(import("@fastify/middie"));
     app.use(createMiddleware(assets, { prefix: "/middie" }));`,
  );
  await expectServes(port, "/middie/large.txt", large);
});

const EXECUTABLES = "docs/executables.md";

/** Builds the executable `name` by the commands under `heading`, and moves it to an empty folder. */
function build(heading, name, files, adapt = (script) => script) {
  const p = prepare(files);
  fs.cpSync(`${repo}/examples/site`, p.at("public"), { recursive: true });
  sh(p, snippet(EXECUTABLES, "Generate the module with a sidecar"));
  sh(p, adapt(snippet(EXECUTABLES, heading, "sh")));
  const alone = project();
  fs.renameSync(p.at(name), alone.at(name));
  p.remove(".");
  return alone;
}

async function expectSite(alone) {
  await expectServes(await startServer(alone.at("site"), [], alone.dir), "/app.js", site("app.js"));
}

test.each(["With Bun", "With Node", "When the default form is enough"])(
  "the executable under %s serves the site",
  (heading) =>
    expectSite(
      build(heading, "site", {
        ...firstServer(),
        "sea-config.json": snippet(EXECUTABLES, "With Node", "json"),
      }),
    ),
);

test("a Node executable may use top-level await", async () => {
  const config = { ...JSON.parse(snippet(EXECUTABLES, "With Node", "json")), mainFormat: "module" };
  const files = {
    "server.mjs": `await 0;\n${firstServer()["server.mjs"]}`,
    "sea-config.json": JSON.stringify(config),
  };
  await expectSite(
    build("With Node", "site", files, (it) => it.replace("--bundle", "$& --format=esm")),
  );
});

test("a CLI that imports its files on demand has them in its executable", () => {
  const heading = "Loading the files only when they are needed";
  const alone = build(heading, "cli", { "cli.mjs": snippet(EXECUTABLES, heading, "js") });
  expect(alone.must(alone.at("cli"), [])).toContain("Usage");
  expect(alone.must(alone.at("cli"), ["init"])).toContain(site("index.html"));
});
