import { createHash } from "node:crypto";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { request } from "../support/http.js";
import { bin, expectBytes, noise, project, prose } from "../support/project.js";
import { files, fixture, hashes } from "./fixture.js";
import { expectServes, quietEnv, startServer, startWorkerd, tools } from "./tools.js";

const app = `
  import { assets, createHandler } from "./assets.mjs";
  import { probe } from "./probe.mjs";
  import solid from "./solid.mjs";
  const handler = createHandler(assets, { index: "a.css", fallback: "/twin.txt" });
  const copies = {
    none: (it) => it,
    whole: (it) => new Response(it.body, it),
    fields: (it) => new Response(it.body, { status: it.status, headers: it.headers }),
    clone: (it) => it.clone(),
  };
  export default {
    fetch: async (request) => request.url.endsWith("/probe") ? Response.json([await probe(assets), await probe(solid)]) : copies[request.headers.get("x-copy") ?? "none"](handler(request)),
  };`;
const entries = {
  "app.mjs": app,
  "node.mjs": `
    import { createServer } from "node:http";
    import { assets, createMiddleware } from "./assets.mjs";
    import { probe } from "./probe.mjs";
    import solid from "./solid.mjs";
    const middleware = createMiddleware(assets, { index: "a.css", fallback: "/twin.txt" });
    const server = createServer(async (req, res) => req.url === "/probe" ? res.end(JSON.stringify([await probe(assets), await probe(solid)])) : middleware(req, res));
    server.listen(0, "127.0.0.1", () => console.log(JSON.stringify(server.address())));`,
  "bun.mjs":
    'import app from "./app.mjs"; console.log(Bun.serve({ ...app, hostname: "127.0.0.1", port: 0 }).url.href);',
  "deno.mjs":
    'import app from "./app.mjs"; Deno.serve({ hostname: "127.0.0.1", port: 0 }, app.fetch);',
};

let p;
beforeAll(async () => {
  p = await fixture(entries);
});

function workerd(date, flags) {
  const modules = ["app", "assets", "solid", "probe"].map(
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
  expect(JSON.parse((await request(port, "/probe")).text)).toEqual([hashes, hashes]);
  await expectServes(port, "/big.txt", files["/big.txt"]);
  const { body } = await request(port, "/big.txt", { "accept-encoding": "gzip, br" });
  expectBytes(brotliDecompressSync(body), files["/big.txt"]);
  const large = await request(port, "/big.txt");
  expect(large.body.length, "a body that is too large to copy").toBeGreaterThan(2 ** 19);
  expect(large.headers["content-length"]).toBe(`${large.body.length}`);
  // No server is taken for a service worker, so curl gets the fallback, and a missing script does not.
  const statusOf = async (path) => (await request(port, path, { accept: "*/*" })).status;
  expect([await statusOf("/users/7"), await statusOf("/none.js")]).toEqual([200, 404]);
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

test("on workerd, only one way of copying a response avoids a second gzip", async () => {
  const port = await workerd("2025-10-01", []);
  const unzipped = async (how) =>
    gunzipSync(
      (await request(port, "/twin.txt", { "accept-encoding": "gzip", "x-copy": how })).body,
    );
  expectBytes(await unzipped("whole"), files["/twin.txt"]);
  for (const how of ["fields", "clone"])
    expectBytes(gunzipSync(await unzipped(how)), files["/twin.txt"]);
});

const generators = {
  "node 20.16": [],
  node: [],
  bun: [],
  deno: ["run", "--allow-read", "--allow-write", "--allow-env", "--allow-sys", "--allow-run"],
};

describe.each(Object.entries(generators))("%s", (name, prefix) => {
  const run = (...args) => p.must(tools[name], [...prefix, ...args], { env: quietEnv });

  test("generates the same bytes, on worker threads too", async () => {
    p.write({ "more/large.txt": files["/big.txt"].repeat(12) });
    await p.ok("in", "more", "--http", "-o", "expected.ts");
    run(bin, "in", "more", "--http", "-o", `${name}.ts`);
    expect(p.read(`${name}.ts`) === p.read("expected.ts")).toBe(true);
  });

  test("gives each reader of a large response bytes of its own", () => {
    p.write({
      "readers.mjs": `
        import { assets, createHandler } from "./assets.mjs";
        const handler = createHandler(assets);
        const chunksOf = async (stream) => { const all = []; for await (const it of stream) all.push(it); return all; };
        const readers = [
          async (it) => [new Uint8Array(await it.arrayBuffer())],
          async (it) => [new Uint8Array(await new Response(it.body, it).arrayBuffer())],
          async (it) => [new Uint8Array(await (await it.clone().blob()).arrayBuffer())],
          (it) => chunksOf(it.body),
          (it) => chunksOf(it.body.pipeThrough(new TransformStream())),
        ];
        const file = assets.readFile("big.txt", "utf8");
        const results = [];
        for (const [start, end] of [[0, file.length], [7, 600_000], [7, 99], [0, file.length]]) {
          const headers = start ? { range: "bytes=" + start + "-" + (end - 1) } : {};
          for (const read of readers) {
            const chunks = await read(handler(new Request("http://localhost/big.txt", { headers })));
            results.push(chunks.map((it) => new TextDecoder().decode(it)).join("") === file.slice(start, end));
            for (const chunk of chunks) chunk.fill(0);
          }
        }
        console.log(JSON.stringify(results));`,
    });
    expect(JSON.parse(run("readers.mjs"))).toEqual(Array(20).fill(true));
  });

  test("passes --check on a module that another runtime's zlib and brotli made", async () => {
    const args = ["in", "--compressor", "zlib", "--brotli", "-o", "zlib.ts"];
    await p.ok(...args);
    expect(JSON.parse(run(bin, ...args, "--check", "--json")).status).toBe("current");
  });

  // Node 20 cannot run TypeScript.
  if (name === "node 20.16") return;
  test("runs a split TypeScript module as it is", async () => {
    await p.ok("in", "--split", "-o", "split.mts");
    p.write({
      "split.test.mjs":
        'import assets from "./split.mts"; import { probe } from "./probe.mjs"; console.log(JSON.stringify(await probe(assets)));',
    });
    expect(JSON.parse(run("split.test.mjs"))).toEqual(hashes);
  });
});

// A change here rewrites the payloads that users have committed.
const recordedStreams = {
  "fflate 6": "a2ab7ac8bbe958c19fdc7c7e77d9483a",
  "fflate 9": "ab7a47130472b9dbf4bde729d598c768",
  "libdeflate 1": "33a312f964d09b6ebcbb99e1a64aaee7",
  "libdeflate 6": "1e71993fa2eb1b81da0d3c3648f9e2da",
  "libdeflate 12": "cf103771231dd87563b25f6cad45de1e",
};

test.each(Object.entries(generators))(
  "%s gives the recorded gzip streams",
  async (name, prefix) => {
    const q = project({ "in/a.txt": prose("recorded", 20_000) + noise(20_000).toString("hex") });
    const streams = {};
    for (const recipe of Object.keys(recordedStreams)) {
      const [compressor, level] = recipe.split(" ");
      q.must(
        tools[name],
        [...prefix, bin, "in", "-o", "a.mjs", "--compressor", compressor, "--level", level],
        { env: quietEnv },
      );
      streams[recipe] = createHash("sha256")
        .update((await q.load("a.mjs")).assets.gzipBytes("a.txt"))
        .digest("hex")
        .slice(0, 32);
    }
    expect(streams).toEqual(recordedStreams);
  },
);
