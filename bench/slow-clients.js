import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import {
  costOfStalling,
  createClients,
  hostCommand,
  writeCertificate,
} from "../test/runtimes/slow-clients.js";
import { at, baselineCli, cli, env, remove, row, run } from "./measure.js";

const CLIENTS = 40;
const sizes = { "/download.zip": 40e6, "/a.mp4": 20e6, "/b.mp4": 20e6 };

const loads = [
  ["one file of 40 MB", ["/download.zip"], {}],
  ["two videos of 20 MB by range", ["/a.mp4", "/b.mp4"], { range: "bytes=0-" }],
];

const hosts = {
  "`express.static` on `node:http`": ["Node 20", "express.static", "http"],
  "`express.static` on `node:https`": ["Node 20", "express.static", "https"],
  "`createMiddleware` on `node:http`": ["Node 20", "middleware", "http"],
  "`createMiddleware` on `node:https`": ["Node 20", "middleware", "https"],
  "`createMiddleware` on `node:http2`": ["Node 20", "middleware", "http2"],
  "`createHandler` under Hono on Node": ["Node 20", "hono", "http"],
  "`createHandler` on Bun": ["Bun", "handler", "http"],
  "`createHandler` on Deno": ["Deno", "handler", "http"],
  "`createMiddleware` on Bun's `node:http`": ["Bun", "middleware", "http"],
};

/** Writes the files and their module to the folder `name`. */
function buildSite(name, command) {
  fs.mkdirSync(at(`${name}/site`), { recursive: true });
  for (const [path, outputLength] of Object.entries(sizes)) {
    const noise = createHash("shake256", { outputLength }).update(path).digest();
    fs.writeFileSync(at(`${name}/site${path}`), noise);
  }
  run([...command, `${name}/site`, "--http", "-o", `${name}/site.mjs`]);
  writeCertificate(at(name));
  return name;
}

async function addedMemory(site, host, paths, headers) {
  const stdio = ["ignore", "pipe", "inherit"];
  const server = spawn(...hostCommand(...host), { cwd: at(site), env, stdio });
  const [address] = await once(server.stdout, "data");
  const clients = createClients(host[2], Number(`${address}`.split(":")[1]));
  try {
    for (const path of paths)
      assert.equal((await clients.download(path, headers)).body.length, sizes[path]);
    const bytes = CLIENTS * (await costOfStalling(clients, CLIENTS, paths, headers));
    return `${Math.round(bytes / 1e6)} MB`;
  } finally {
    clients.hangUp();
    server.kill();
  }
}

export async function slowClients() {
  const site = buildSite("slow", cli);
  const baseline = baselineCli && buildSite("slow-baseline", baselineCli);
  for (const [load, ...request] of loads) {
    for (const [title, host] of Object.entries(hosts)) {
      const ours = await addedMemory(site, host, ...request);
      const theirs = baseline ? ` against ${await addedMemory(baseline, host, ...request)}` : "";
      row(`${CLIENTS} stalled clients, ${load}: ${title}`, ours + theirs);
    }
  }
  remove("slow", "slow-baseline");
}
