// The memory of a server that has sent every file of a large site once.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { at, cli, megabytes, paired, remove, row, run } from "./measure.js";

/** The client is a process of its own, so that the bodies which it receives do not count. */
const client = `
  for (let i = 0; i < 100; i++) {
    const response = await fetch("http://127.0.0.1:" + process.argv[1] + "/" + i + ".jpg");
    if ((await response.arrayBuffer()).byteLength !== 1e6) process.exit(1);
  }`;

const program = (module) => `
  import { spawn } from "node:child_process";
  import { once } from "node:events";
  import { createServer } from "node:http";
  const memory = () => (gc(), process.memoryUsage.rss());
  const before = memory();
  const { assets, createMiddleware } = await import("./${module}");
  const server = createServer(createMiddleware(assets)).listen(0, "127.0.0.1");
  await once(server, "listening");
  const args = ["--input-type=module", "-e", ${JSON.stringify(client)}, server.address().port];
  const [status] = await once(spawn(process.execPath, args), "exit");
  console.log(memory() - before);
  process.exit(status);`;

export function wholeSite() {
  fs.mkdirSync(at("photos"));
  for (let i = 0; i < 100; i++) {
    const noise = createHash("shake256", { outputLength: 1e6 }).update(`${i}`).digest();
    fs.writeFileSync(at(`photos/${i}.jpg`), noise);
  }
  for (const [module, ...flags] of [
    ["photos.mjs"],
    ["photos.cjs", "--split"],
    ["photos.mjs", "--sidecar"],
  ]) {
    run([...cli, "photos", "--http", "--no-compress", "-o", module, ...flags]);
    const command = [process.execPath, "--expose-gc", "--input-type=module", "-e", program(module)];
    const { bytes } = paired(3, { bytes: () => Number(run(command).stdout) });
    row(`Memory added by serving 100 files of 1 MB once, ${module} ${flags}`, megabytes(bytes));
  }
  remove("photos", "photos.mjs", "photos.mjs.bin", "photos.cjs", "photos.cjs.parts");
}
