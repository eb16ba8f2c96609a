// The memory of a server that has sent every file of a large site once.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { at, cli, megabytes, paired, remove, row, run } from "./measure.js";

const program = (module) => `
  import { once } from "node:events";
  import { createServer, get } from "node:http";
  const memory = () => (gc(), process.memoryUsage.rss());
  const before = memory();
  const { assets, createMiddleware } = await import("./${module}");
  const server = createServer(createMiddleware(assets)).listen(0, "127.0.0.1");
  await once(server, "listening");
  for (const name of assets.readdir("/")) {
    const [response] = await once(get({ host: "127.0.0.1", port: server.address().port, path: "/" + name }), "response");
    await once(response.resume(), "end");
  }
  console.log(memory() - before);
  process.exit(0);`;

export function wholeSite() {
  fs.mkdirSync(at("photos"));
  for (let i = 0; i < 100; i++) {
    const noise = createHash("shake256", { outputLength: 1e6 }).update(`${i}`).digest();
    fs.writeFileSync(at(`photos/${i}.jpg`), noise);
  }
  for (const [module, ...flags] of [["photos.mjs"], ["photos.cjs", "--split"]]) {
    run([...cli, "photos", "--http", "--no-compress", "-o", module, ...flags]);
    const command = [process.execPath, "--expose-gc", "--input-type=module", "-e", program(module)];
    const { bytes } = paired(3, { bytes: () => Number(run(command).stdout) });
    row(`Memory added by serving 100 files of 1 MB once, ${module} ${flags}`, megabytes(bytes));
  }
  remove("photos", "photos.mjs", "photos.cjs", "photos.cjs.parts");
}
