// The servers and executables of the manual, run as they are written.
import fs from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { snippet, snippets } from "../support/docs.js";
import { request } from "../support/http.js";
import { link, project, repo } from "../support/project.js";
import { expectServes, modules, quietEnv, startServer, tools, withPackages } from "./tools.js";

const site = (name) => fs.readFileSync(`${repo}/examples/site/${name}`, "utf8");
const env = { ...quietEnv, PATH: `${dirname(tools.node)}:${modules}/.bin:${process.env.PATH}` };
const sh = (p, script) => p.must("sh", ["-ec", script], { env });

/** Makes a server take a free port on loopback, and print it for `startServer`. */
const onFreePort = (code) =>
  code
    .replace(
      "(3000)",
      '(0, "127.0.0.1", function () { console.log("127.0.0.1:" + this.address().port); })',
    )
    .replace(
      "await app.listen({ port: 3000 })",
      'console.log(await app.listen({ host: "127.0.0.1", port: 0 }))',
    );

/** A project with the example site, and the module that the first command of `page` generates. */
function prepare(page, heading, files) {
  const p = withPackages(project(files));
  p.write({ "node_modules/.bin/esbuild": link(`${modules}/.bin/esbuild`) });
  fs.cpSync(`${repo}/examples/site`, p.at("public"), { recursive: true });
  sh(p, snippet(page, heading, "sh"));
  p.remove("public");
  return p;
}

test.each([
  ["README.md", "Serving a site from one executable"],
  ["docs/serving.md", "Serving over HTTP"],
])("the first server of %s", async (page, heading) => {
  const p = prepare(page, heading, { "server.mjs": onFreePort(snippet(page, heading, "js")) });
  await expectServes(await startServer(tools.node, ["server.mjs"], p.dir), "/", site("index.html"));
});

test.each(["Express", "Fastify", "Hono", "Koa"])(
  "%s serves an app under /app, and an API",
  async (name) => {
    const p = prepare("docs/serving.md", "Serving over HTTP", {
      "server.mjs": onFreePort(snippet("docs/serving.md", name)),
      "hono.mjs": `import { serve } from "@hono/node-server"; import app from "./server.mjs";
      serve({ fetch: app.fetch, hostname: "127.0.0.1", port: 0 }, (it) => console.log(JSON.stringify(it)));`,
    });
    const port = await startServer(
      tools.node,
      [name === "Hono" ? "hono.mjs" : "server.mjs"],
      p.dir,
    );
    await expectServes(port, "/app/app.js", site("app.js"));
    expect((await request(port, "/app/about", { accept: "text/html" })).text).toBe(
      site("index.html"),
    );
    expect((await request(port, "/app/missing.js")).status).toBe(404);
    expect((await request(port, "/app")).headers.location).toBe("./app/");
    expect((await request(port, "/api/status")).text).toBe('{"ok":true}');
  },
);

const EXECUTABLES = "docs/executables.md";
const [{ heading: TITLE }] = snippets(EXECUTABLES);

/** Builds the executable `name` by the commands under `heading`, and moves it to an empty folder. */
function build(heading, name, files) {
  const p = prepare(EXECUTABLES, TITLE, files);
  sh(p, snippet(EXECUTABLES, heading, "sh"));
  const alone = project();
  fs.renameSync(p.at(name), alone.at(name));
  return alone;
}

test.each(["With Bun", "Keeping the executable small", "With Node"])(
  "the executable under %s serves the site",
  async (heading) => {
    const alone = build(heading, "site", {
      "server.mjs": onFreePort(snippet(EXECUTABLES, TITLE, "js")),
      "sea-config.json": snippet(EXECUTABLES, "With Node", "json"),
    });
    await expectServes(
      await startServer(alone.at("site"), [], alone.dir),
      "/app.js",
      site("app.js"),
    );
  },
);

test("a CLI that imports its files on demand has them in its executable", () => {
  const heading = "Loading the files only when they are needed";
  const alone = build(heading, "cli", { "cli.mjs": snippet(EXECUTABLES, heading, "js") });
  expect(alone.must(alone.at("cli"), [])).toContain("Usage");
  expect(alone.must(alone.at("cli"), ["init"])).toContain(site("index.html"));
});
