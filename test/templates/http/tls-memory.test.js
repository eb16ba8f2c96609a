// test/runtimes/slow-clients.test.js measures the same on every host.
import { expect, test } from "vitest";
import { project, repo } from "../../support/project.js";

const [CLIENTS, SIZE] = [8, 24e6];

// It is a process of its own, so that no other test's memory counts.
const program = `
  import { fromFiles } from "embed-assets/fs";
  import { createMiddleware } from "embed-assets/http";
  import { serveOver } from "${repo}test/support/servers.js";

  const assets = fromFiles({ "a.mp4": new Uint8Array(${SIZE}) });
  const { get } = await serveOver("https", createMiddleware(assets, { compress: false }));
  await get("/a.mp4");
  const before = process.memoryUsage.rss();
  const responses = [];
  for (let i = 0; i < ${CLIENTS}; i++) responses.push(await get("/a.mp4"));
  const added = process.memoryUsage.rss() - before;
  const received = Buffer.concat(await responses[0].toArray()).length;
  console.log(JSON.stringify({ added, received, isEncrypted: responses[1].socket.encrypted }));
  process.exit();`;

test("over HTTPS, a stalled client does not cost an encrypted copy of the file", () => {
  const p = project({ "main.mjs": program }).linkPackage();
  const { added, ...rest } = JSON.parse(p.must(process.execPath, ["main.mjs"]));
  expect(rest).toEqual({ received: SIZE, isEncrypted: true });
  expect(added / CLIENTS).toBeLessThan(SIZE / 4);
});
