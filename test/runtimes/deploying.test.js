// The recipes of docs/deploying.md, with a Vite app in Chromium, and nginx on loopback.
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import { dirname } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { snippet } from "../support/docs.js";
import { behindNode, listen, request } from "../support/http.js";
import {
  eventually,
  expectBytes,
  noise,
  project,
  prose,
  startProcess,
} from "../support/project.js";
import { launchChromium, onFreePort, quietEnv, tools, withPackages } from "./tools.js";

const PAGE = "docs/deploying.md";
const env = { ...quietEnv, PATH: `${dirname(tools.node)}:${process.env.PATH}:/usr/sbin` };
const logo = noise(3000);

let browser;
beforeAll(async () => {
  browser = await launchChromium();
});

/** Builds an app that shows its release and its route, from a chunk that it imports on demand. */
function buildApp(base, release = "first", p = withPackages(project())) {
  p.write({
    "vite.config.mjs": `export default { base: "${base}" };`,
    "index.html": `<!doctype html><html><head><title>app</title><script type="module" src="/main.js"></script></head>
      <body><main></main><!-- ${prose("padding", 30)} --></body></html>`,
    "main.js": 'import("./view.js").then((it) => it.show());',
    "view.js": `export const show = () => { document.querySelector("main").textContent = "${release} " + location.pathname; };`,
    "public/logo.png": logo,
  });
  p.must("sh", ["-ec", snippet(PAGE, "Deploying a web UI")], { env });
  p.remove("dist");
  return p;
}

async function startApp(p, code, more = {}, cwd = p.dir) {
  p.write({ "server.mjs": code });
  const child = startProcess(tools.node, [p.at("server.mjs")], { cwd, env: { ...env, ...more } });
  await eventually(() => child.output).toMatch(/127\.0\.0\.1:\d+/);
  return { child, port: Number(/:(\d+)/.exec(child.output)[1]) };
}

/** nginx cannot choose a port and tell which. */
async function freePort() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts nginx on loopback with one `location` block, and returns its port. */
async function startNginx(location, upstreamPort) {
  const p = project();
  const temporaries = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (it) => `${it}_temp_path ${p.at(it)};`,
  );
  const port = await freePort();
  p.write({
    "nginx.conf": `daemon off; master_process off; pid ${p.at("pid")}; events {}
      http { access_log off; ${temporaries.join(" ")}
        server { listen 127.0.0.1:${port}; ${location.replace(":3000", `:${upstreamPort}`)} } }`,
  });
  const nginx = startProcess("nginx", ["-e", "stderr", "-p", p.dir, "-c", p.at("nginx.conf")], {
    env,
  });
  // nginx writes this file once it listens.
  await eventually(() => fs.existsSync(p.at("pid")) || nginx.output).toBe(true);
  return port;
}

const keeping = snippet(PAGE, "A proxy that keeps the path", "js");
const withoutPrefix = keeping.replace('prefix: "/app", ', "");
const stripping = snippet(PAGE, "A proxy that strips the path", "nginx");

test.each([
  {
    name: "keeps the path",
    base: "/app/",
    path: "/app",
    server: keeping,
    location: snippet(PAGE, "A proxy that keeps the path", "nginx"),
  },
  {
    name: "strips the path",
    base: "/app/",
    path: "/app",
    server: withoutPrefix,
    location: stripping,
  },
  {
    name: "strips a path that the operator chose",
    base: "./",
    path: "/tool",
    server: snippet(PAGE, "Under a path that the operator chooses", "js"),
    location: stripping.replace("/app/", "/tool/"),
  },
  {
    name: "adds the base",
    base: "./",
    path: "/tool",
    server: withoutPrefix,
    location: snippet(PAGE, "Letting nginx add the base", "nginx"),
  },
])(
  "behind nginx that $name: a deep link, a reload and a second release",
  async ({ base, path, server, location }) => {
    const p = buildApp(base);
    const settings = { BASE_PATH: `${path}/` };
    const first = await startApp(p, onFreePort(server), settings);
    const origin = `http://127.0.0.1:${await startNginx(location, first.port)}`;
    const page = await browser.newPage();
    const shows = (text) => eventually(() => page.textContent("main")).toBe(text);

    await page.goto(origin + path);
    await shows(`first ${path}/`);
    const response = await page.goto(`${origin}${path}/users/ann.lee`);
    expect(response.headers().server).toMatch(/^nginx/);
    await shows(`first ${path}/users/ann.lee`);
    await page.reload();
    await shows(`first ${path}/users/ann.lee`);

    first.child.kill();
    await first.child.ended;
    buildApp(base, "second", p);
    await startApp(p, onFreePort(server).replace("(0, ", `(${first.port}, `), settings);
    await page.reload();
    await shows(`second ${path}/users/ann.lee`);
  },
);

test("a prefix behind a proxy that strips it, and a relative base with no <base>, fail as the manual says", async () => {
  const p = buildApp("./");
  const statusOf = async (server, path) => {
    const { port } = await startApp(p, onFreePort(server));
    return (await request(await startNginx(stripping, port), path)).status;
  };
  const [script] = (await p.load("site.gen.mjs")).assets.glob("assets/index-*.js");
  expect(await statusOf(keeping, `/app${script}`)).toBe(404);
  expect(await statusOf(withoutPrefix, `/app${script}`)).toBe(200);
  expect(await statusOf(withoutPrefix, `/app/users${script}`)).toBe(404);
});

test("settings reach the app as they are, in a page that is gzipped", async () => {
  const api = "</script><script>alert(1)</script>$&";
  const code = `${snippet(PAGE, "Putting settings into the page")}
    import { serve } from "@hono/node-server";
    serve({ fetch: site, hostname: "127.0.0.1", port: 0 }, (it) => console.log("127.0.0.1:" + it.port));`;
  const { port } = await startApp(buildApp("/"), code, { API_URL: api });
  const page = await browser.newPage();
  const response = await page.goto(`http://127.0.0.1:${port}/users/7`);
  expect(response.headers()).toMatchObject({
    "content-encoding": "gzip",
    etag: expect.any(String),
  });
  expect(
    await page.evaluate('JSON.parse(document.getElementById("settings").textContent)'),
  ).toEqual({ api });
});

test("each visit gets a nonce of its own, with which the app runs", async () => {
  const p = buildApp("/").write({ "nonce.mjs": snippet(PAGE, "A CSP nonce") });
  const { fetch } = (await p.load("nonce.mjs")).default;
  const port = await listen(behindNode(fetch));
  const page = await browser.newPage();
  const policies = new Set();
  for (const visit of [
    () => page.goto(`http://127.0.0.1:${port}/users/ann.lee`),
    () => page.reload(),
  ]) {
    policies.add((await visit()).headers()["content-security-policy"]);
    await eventually(() => page.textContent("main")).toBe("first /users/ann.lee");
  }
  expect([...policies]).toEqual([
    expect.stringContaining("'nonce-"),
    expect.stringContaining("'nonce-"),
  ]);
  const conditional = await request(port, "/", { "if-none-match": "*", range: "bytes=0-1" });
  expect(conditional).toMatchObject({
    status: 200,
    text: expect.stringContaining("<script nonce="),
  });
  expect((await request(port, "/logo.png", { "if-none-match": "*" })).status).toBe(304);
});

test("a user's file overrides the embedded one, whatever the working directory", async () => {
  const p = buildApp("/");
  const { port } = await startApp(
    p,
    onFreePort(snippet(PAGE, "Letting users override files")),
    {},
    "/",
  );
  expectBytes((await request(port, "/logo.png")).body, logo);
  p.write({ "theme/logo.png": "mine" });
  expect((await request(port, "/logo.png")).text).toBe("mine");
});

test("on Lambda, an image arrives whole from Express with binary: true, and from Hono", async () => {
  const recipe = snippet(PAGE, "On AWS Lambda");
  const p = buildApp("/").write({
    "lambda.mjs": recipe,
    "text.mjs": recipe.replace(", { binary: true }", ""),
    "hono.mjs": `${snippet("docs/serving.md", "Hono")}
      import { handle } from "hono/aws-lambda"; export const handler = handle(app);`,
  });
  async function imageFrom(name, rawPath) {
    const requestContext = {
      domainName: "localhost",
      http: { method: "GET", path: rawPath, sourceIp: "127.0.0.1" },
    };
    const event = {
      version: "2.0",
      rawPath,
      rawQueryString: "",
      headers: { host: "localhost" },
      requestContext,
    };
    const { statusCode, body, isBase64Encoded } = await (await p.load(name)).handler(event, {});
    expect(statusCode).toBe(200);
    return Buffer.from(body, isBase64Encoded ? "base64" : "utf8");
  }
  expectBytes(await imageFrom("lambda.mjs", "/logo.png"), logo);
  expectBytes(await imageFrom("hono.mjs", "/app/logo.png"), logo);
  expect((await imageFrom("text.mjs", "/logo.png")).equals(logo)).toBe(false);
});
