import { brotliDecompressSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { request } from "../support/http.js";
import { bin, expectBytes } from "../support/project.js";
import { files, fixture, hashes } from "./fixture.js";
import { expectServes, quietEnv, startServer, startWorkerd, tools } from "./tools.js";

const app = `
  import { assets, createHandler } from "./assets.mjs";
  import { probe } from "./probe.mjs";
  const handler = createHandler(assets, { index: "a.css" });
  export default {
    fetch: async (request) => request.url.endsWith("/probe") ? Response.json(await probe(assets)) : handler(request),
  };`;
const entries = {
  "app.mjs": app,
  "node.mjs": `
    import { createServer } from "node:http";
    import { assets, createMiddleware } from "./assets.mjs";
    import { probe } from "./probe.mjs";
    const middleware = createMiddleware(assets, { index: "a.css" });
    const server = createServer(async (req, res) => req.url === "/probe" ? res.end(JSON.stringify(await probe(assets))) : middleware(req, res));
    server.listen(0, "127.0.0.1", () => console.log(JSON.stringify(server.address())));`,
  "bun.mjs":
    'import app from "./app.mjs"; console.log(Bun.serve({ ...app, hostname: "127.0.0.1", port: 0 }).url.href);',
  "deno.mjs":
    'import app from "./app.mjs"; Deno.serve({ hostname: "127.0.0.1", port: 0 }, app.fetch);',
};

let p;
beforeAll(() => {
  p = fixture(entries);
});

function workerd(date, flags) {
  const modules = ["app", "assets", "probe"].map(
    (it) => `(name = "${it}.mjs", esModule = embed "${it}.mjs")`,
  );
  p.write({
    "config.capnp": `
      using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (
        services = [(name = "main", worker = (modules = [${modules}], compatibilityDate = "${date}", compatibilityFlags = ${JSON.stringify(flags)}))],
        sockets = [(name = "http", http = (cfBlobHeader = "cf-blob"), service = "main")],
      );`,
  });
  return startWorkerd("config.capnp", p.dir);
}

test.each(
  Object.entries({
    "Node 20.16": () => startServer(tools["node 20.16"], ["node.mjs"], p.dir),
    "the newest Node": () => startServer(tools.node, ["node.mjs"], p.dir),
    Bun: () => startServer(tools.bun, ["bun.mjs"], p.dir),
    "Bun's node:http": () => startServer(tools.bun, ["node.mjs"], p.dir),
    Deno: () => startServer(tools.deno, ["run", "--allow-net=127.0.0.1", "deno.mjs"], p.dir),
    workerd: () => workerd("2024-01-01", []),
    "workerd with Node compatibility": () => workerd("2025-10-01", ["nodejs_compat"]),
    "workerd with early Node compatibility": () => workerd("2024-01-01", ["nodejs_compat"]),
  }),
)("%s reads and serves the module", async (_, start) => {
  const port = await start();
  expect(JSON.parse((await request(port, "/probe")).text)).toEqual(hashes);
  await expectServes(port, "/big.txt", files["/big.txt"]);
  const { body } = await request(port, "/big.txt", { "accept-encoding": "gzip, br" });
  expectBytes(brotliDecompressSync(body), files["/big.txt"]);
  expect(await request(port, "/caf%C3%A9")).toMatchObject({
    status: 301,
    headers: { location: "./caf%C3%A9/" },
  });
});

test("on workerd, the client's own Accept-Encoding counts", async () => {
  const cf = JSON.stringify({ clientAcceptEncoding: "identity" });
  const port = await workerd("2024-01-01", []);
  const response = await request(port, "/twin.txt", {
    "accept-encoding": "gzip, br",
    "cf-blob": cf,
  });
  expect(response.text).toBe(files["/twin.txt"]);
});

describe.each([
  ["node 20.16", []],
  ["node", []],
  ["bun", []],
  ["deno", ["run", "--allow-read", "--allow-write", "--allow-env", "--allow-sys", "--allow-run"]],
])("%s", (name, prefix) => {
  const run = (...args) => p.must(tools[name], [...prefix, ...args], { env: quietEnv });

  test("generates the same bytes, on worker threads too", () => {
    p.write({ "more/large.txt": files["/big.txt"].repeat(6) });
    p.ok("in", "more", "--http", "-o", "expected.ts");
    run(bin, "in", "more", "--http", "-o", `${name}.ts`);
    expect(p.read(`${name}.ts`) === p.read("expected.ts")).toBe(true);
  });

  test("passes --check on a module that another runtime's zlib and brotli made", () => {
    const args = ["in", "--compressor", "zlib", "--brotli", "-o", "zlib.ts"];
    p.ok(...args);
    expect(JSON.parse(run(bin, ...args, "--check", "--json")).status).toBe("current");
  });

  // Node 20 cannot run TypeScript.
  if (name === "node 20.16") return;
  test("runs a split TypeScript module as it is", () => {
    p.ok("in", "--split", "-o", "split.mts");
    p.write({
      "split.test.mjs":
        'import assets from "./split.mts"; import { probe } from "./probe.mjs"; console.log(JSON.stringify(await probe(assets)));',
    });
    expect(JSON.parse(run("split.test.mjs"))).toEqual(hashes);
  });
});
