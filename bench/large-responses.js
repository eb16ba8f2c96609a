// The server's CPU time for a large response under Hono on Node.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { Agent, get } from "node:http";
import { at, baselineCli, cli, compare, median, remove, run } from "./measure.js";
import { startServer } from "./serving.js";

const sizes = { "1.7 MB": 1.7e6, "20 MB": 20e6 };
const BYTES_PER_ROUND = 1e9;
const agent = new Agent({ keepAlive: true });

const download = (url) =>
  new Promise((resolve, reject) => {
    get(url, { agent }, (response) => {
      let length = 0;
      response.on("data", (chunk) => {
        length += chunk.length;
      });
      response.on("end", () => resolve(length));
    }).on("error", reject);
  });

async function cpuPerResponse(server, size) {
  const count = Math.round(BYTES_PER_ROUND / size);
  const before = (await server.usage()).cpu;
  for (let i = 0; i < count; i++) assert.equal(await download(server.url), size);
  return ((await server.usage()).cpu - before) / count;
}

export async function largeResponses() {
  fs.mkdirSync(at("large"));
  for (const outputLength of Object.values(sizes)) {
    const noise = createHash("shake256", { outputLength }).digest();
    fs.writeFileSync(at(`large/${outputLength}.zip`), noise);
  }
  run([...cli, "large", "--http", "-o", "large.mjs"]);
  if (baselineCli) run([...baselineCli, "large", "--http", "-o", "large-baseline.mjs"]);
  const contenders = {
    ours: ["hono", "large.mjs"],
    "Hono's `serveStatic`": ["serveStatic", "large"],
    ...(baselineCli && { "the baseline": ["hono", "large-baseline.mjs"] }),
  };
  for (const [title, size] of Object.entries(sizes)) {
    const servers = [];
    for (const [name, [kind, source]] of Object.entries(contenders))
      servers.push({ name, server: await startServer(kind, `/${size}.zip`, source), samples: [] });
    for (let round = 0; round < 8; round++) {
      for (const { server, samples } of servers) samples.push(await cpuPerResponse(server, size));
    }
    for (const { server } of servers) server.stop();
    // The first round only warms up.
    const [ours, ...others] = servers.map((it) => ({ ...it, ms: median(it.samples.slice(1)) }));
    for (const { name, ms } of others) {
      const measure = `CPU for ${title} under Hono, against ${name}`;
      compare(measure, ours.ms, ms, (it) => `${it.toFixed(2)} ms`);
    }
  }
  agent.destroy();
  remove("large");
}
