import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import {
  at,
  cli,
  compare,
  corpus,
  env,
  here,
  median,
  megabytes,
  row,
  run,
  work,
} from "./measure.js";

/** Writes two scripts, with the very gzip bytes that the module holds beside them for the peers. */
async function buildSite() {
  const source = fs.readFileSync(at(`${corpus("swagger-ui-dist")}/swagger-ui-bundle.js`));
  fs.mkdirSync(at("site"), { recursive: true });
  fs.writeFileSync(at("site/small.js"), source.subarray(0, 12_000));
  fs.writeFileSync(at("site/large.js"), source.subarray(0, 1_400_000));
  run([...cli, "site", "-x", "*.gz", "--http", "-o", "site.mjs"]);
  const { assets } = await import(pathToFileURL(at("site.mjs")));
  for (const path of assets.glob("*"))
    fs.writeFileSync(at(`site${path}.gz`), assets.gzipBytes(path));
  return assets;
}

export async function startServer(kind, path, source = "") {
  const args = [here("server.js"), kind, path, source];
  const child = spawn(process.execPath, args, { cwd: work, env });
  const nextLine = async () => JSON.parse((await once(child.stdout, "data"))[0]);
  let errors = "";
  child.stderr.on("data", (text) => {
    errors += text;
  });
  const port = await nextLine();
  return {
    port,
    url: `http://127.0.0.1:${port}${path}`,
    usage() {
      child.stdin.write("\n");
      return nextLine();
    },
    stop() {
      assert.deepEqual([errors, child.exitCode], ["", null]);
      child.stdin.end();
    },
  };
}

async function requestsPerSecond(url, duration) {
  const args = ["-t1", "-c32", `-d${duration}s`, "-H", "Accept-Encoding: gzip", url];
  const { stdout } = await promisify(execFile)("wrk", args);
  assert.doesNotMatch(stdout, /Non-2xx|Socket errors/);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1]);
}

export async function serving() {
  const assets = await buildSite();
  for (const path of ["/small.js", "/large.js"]) {
    const contenders = [];
    for (const kind of ["ours", "sirv", "bare"]) {
      const server = await startServer(kind, path);
      const response = await fetch(server.url, { headers: { "accept-encoding": "gzip" } });
      assert.equal(Number(response.headers.get("content-length")), assets.stat(path).gzipSize);
      assert.deepEqual(new Uint8Array(await response.arrayBuffer()), assets.readFile(path));
      await requestsPerSecond(server.url, 2);
      contenders.push({ server, rates: [] });
    }
    for (let round = 0; round < 7; round++) {
      for (const { server, rates } of contenders)
        rates.push(await requestsPerSecond(server.url, 2));
    }
    for (const { server } of contenders) server.stop();
    const [ours, sirv, bare] = contenders.map(({ rates }) => median(rates));
    const title = `Serving ${Math.round(assets.stat(path).gzipSize / 1000)} kB of gzip`;
    const format = (rate) => `${Math.round(rate)}/s`;
    compare(`${title}, against sirv`, ours, sirv, format);
    compare(`${title}, against bare \`node:http\``, ours, bare, format);
  }
}

/** Asks for the large body in turn whole, gzipped and in part, and hangs up at the first bytes. */
async function hangUpUntil(port, deadline) {
  const variants = ["Accept: */*", "Accept-Encoding: gzip", "Range: bytes=1000-"];
  let count = 0;
  for (; Date.now() < deadline && count < 20_000; count++) {
    const socket = net.connect(port, "127.0.0.1");
    socket.write(`GET /large.js HTTP/1.1\r\nHost: localhost\r\n${variants[count % 3]}\r\n\r\n`);
    assert.match((await once(socket, "data"))[0].toString("latin1", 0, 12), /^HTTP\/1\.1 20[06]/);
    socket.resetAndDestroy();
  }
  return count;
}

export async function soaking() {
  await buildSite();
  const server = await startServer("ours", "/large.js");
  const deadline = Date.now() + 30_000;
  const load = Promise.all([
    requestsPerSecond(server.url, 30),
    ...[1, 2, 3, 4].map(() => hangUpUntil(server.port, deadline)),
  ]);
  const memory = [];
  for (let sample = 0; sample < 6; sample++) {
    await setTimeout(5000);
    memory.push((await server.usage()).memory);
  }
  const [rate, ...hangUps] = await load;
  server.stop();
  const counts = `${Math.round(rate * 30)} requests, ${hangUps.reduce((a, b) => a + b)} hang-ups, no errors`;
  row(
    "30 s of load with clients that hang up",
    `${counts}; memory every 5 s: ${memory.map(megabytes).join(", ")}`,
  );
}
