import fs from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { expect } from "vitest";
import { request } from "../support/http.js";
import {
  eventually,
  expectBytes,
  link,
  onCleanUp,
  repo,
  startProcess,
} from "../support/project.js";

export const modules = path.join(repo, "test/runtimes/node_modules");

/** Nothing here skips: a runtime that is missing fails to start. */
export const tools = {
  "node 20.16": `${modules}/node-20/bin/node`,
  node: `${modules}/node/bin/node`,
  bun: `${modules}/.bin/bun`,
  deno: `${modules}/.bin/deno`,
  workerd: `${modules}/.bin/workerd`,
};

export const quietEnv = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1", PORT: "0" };

/** Gives a project this folder's packages, and `embed-assets` itself. */
export function withPackages(p) {
  for (const name of fs.readdirSync(modules).filter((it) => it !== ".bin")) {
    p.write({ [`node_modules/${name}`]: link(`${modules}/${name}`) });
  }
  const commands = {
    "embed-assets": `${repo}/bin/embed-assets.js`,
    bun: tools.bun,
    vite: `${modules}/vite/bin/vite.js`,
  };
  for (const [name, target] of Object.entries(commands)) {
    p.write({ [`node_modules/.bin/${name}`]: link(target) });
  }
  return p.linkPackage();
}

/** Starts a server that prints its address, and returns its port. */
export async function startServer(command, args, cwd) {
  const child = startProcess(command, args, { cwd, env: quietEnv });
  const address = /(?:127\.0\.0\.1:|"port":)(\d+)/;
  await eventually(() => child.output).toMatch(address);
  return Number(address.exec(child.output)[1]);
}

export function startWorkerd(config, cwd) {
  return startServer(
    tools.workerd,
    ["serve", config, "--socket-addr=http=127.0.0.1:0", "--control-fd=1"],
    cwd,
  );
}

/** Checks the wire: exactly one gzip layer, exact lengths, validators and ranges. */
export async function expectServes(port, url, content) {
  const bytes = Buffer.from(content);
  const plain = await request(port, url, { "accept-encoding": "gzip;q=0" });
  expect(plain.headers["content-encoding"]).toBeUndefined();
  expectBytes(plain.body, bytes);

  const gzip = { "accept-encoding": "gzip" };
  const zipped = await request(port, url, gzip);
  const headers = { "content-encoding": "gzip", "content-length": `${zipped.body.length}` };
  expect(zipped.headers).toMatchObject(headers);
  expectBytes(gunzipSync(zipped.body), bytes);
  expect(await request(port, url, gzip, "HEAD")).toMatchObject({ status: 200, headers, text: "" });

  const cached = await request(port, url, { ...gzip, "if-none-match": zipped.headers.etag });
  expect(cached).toMatchObject({ status: 304, text: "" });
  const partial = await request(port, url, { ...gzip, range: "bytes=-5" });
  expect(partial.status).toBe(206);
  expectBytes(partial.body, bytes.subarray(-5));
}

function findChromium() {
  const candidates = process.env.PATH.split(":").map((dir) => `${dir}/chromium`);
  const found = process.env.CHROMIUM ?? candidates.find((file) => fs.existsSync(file));
  if (!found) throw new Error("Install chromium, or set CHROMIUM to its path.");
  return found;
}

/** The browser is closed with the test file. */
export async function launchChromium() {
  const { chromium } = await import("playwright-core");
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-quic"],
  });
  onCleanUp(() => browser.close());
  return browser;
}

/** Makes a server take a free port on loopback, and print it for `startServer`. */
export const onFreePort = (code) =>
  code
    .replace(
      "(3000)",
      '(0, "127.0.0.1", function () { console.log("127.0.0.1:" + this.address().port); })',
    )
    .replace(
      "await app.listen({ port: 3000 })",
      'console.log(await app.listen({ host: "127.0.0.1", port: 0 }))',
    );
