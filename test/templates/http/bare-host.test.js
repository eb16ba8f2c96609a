// The middleware in an engine that has little more than ES2020.
import vm from "node:vm";
import { beforeAll, expect, test } from "vitest";
import { expectBytes, noise, project } from "../../support/project.js";

const name = "caf\u00e9 100% \u{1f600}.txt";
const large = noise(600_000);

let site;
beforeAll(async () => {
  const p = project({ [`in/${name}`]: "text", "in/large.bin": large });
  await p.ok("in", "--http", "-o", "site.cjs");
  site = {};
  const removals = "delete globalThis.console; delete globalThis.WeakRef;";
  vm.runInNewContext(removals + p.read("site.cjs"), { exports: site });
});

function get(url, fs = site.assets) {
  const sent = {};
  const response = {
    getHeader() {},
    writeHead: (status, headers) => Object.assign(sent, { status, headers }),
    end: (body) => Object.assign(sent, { body, text: Buffer.from(body).toString() }),
  };
  site.createMiddleware(fs, { listing: true })({ url, headers: {} }, response);
  return sent;
}

test("it sends files, errors and listings", () => {
  expectBytes(get("/large.bin").body, large);
  expect(get("/none")).toMatchObject({ status: 404, text: "Not Found\n" });
  const { text, headers } = get("/");
  expect(text).toContain(`>${name}</a></li>\n`);
  expect(headers["content-length"]).toBe(`${Buffer.byteLength(text)}`);
});

test("a file that cannot be read is a 500, with no console to report to", () => {
  const readFile = () => {
    throw new Error("unreadable");
  };
  expect(get("/large.bin", { ...site.assets, readFile }).status).toBe(500);
});
