// Generated calls give the same on `toNodeFs` as on the real disk.
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { embedForNodeFs } from "../../support/node-fs-tree.js";

let p;
let ours;
beforeAll(async () => {
  ({ p, ours } = await embedForNodeFs());
});

const name = fc.constantFrom(
  "d",
  "d",
  "d",
  "e",
  "a.txt",
  "b.bin",
  "run",
  "\u00e9",
  "hollow",
  "no",
  ".",
  "",
  "d/..",
  "no/..",
);
const path = fc.oneof(
  fc.constantFrom("/a.txt", "/d/b.bin", "/d", "/"),
  fc.array(name, { maxLength: 3 }).map((names) => `/${names.join("/")}`),
);
const encoding = fc.constantFrom(
  undefined,
  null,
  "utf8",
  "hex",
  "latin1",
  "base64url",
  "utf16le",
  "bad",
);
const options = (shape) => fc.record(shape, { requiredKeys: [] });
const listing = options({ withFileTypes: fc.boolean(), recursive: fc.boolean() });
const call = fc.oneof(
  fc.tuple(fc.constant("readFile"), fc.oneof(encoding, options({ encoding }))),
  fc.tuple(fc.constant("readdir"), fc.oneof(listing, fc.constantFrom("buffer", "hex"))),
  fc.tuple(fc.constantFrom("stat", "lstat"), options({ bigint: fc.boolean() })),
  fc.tuple(fc.constant("access"), fc.constantFrom(undefined, fs.constants.R_OK, fs.constants.X_OK)),
  fc.tuple(fc.constantFrom("readlink", "opendir"), fc.constant({})),
);
const forms = {
  sync: (api, method, args) => api[`${method}Sync`](...args),
  callback: (api, method, args) => promisify(api[method])(...args),
  promise: (api, method, args) => api.promises[method](...args),
};
const form = fc.constantFrom(...Object.keys(forms));
const spellings = { text: (it) => it, url: pathToFileURL, buffer: (it) => Buffer.from(it) };

async function comparable(value, root) {
  if (Buffer.isBuffer(value)) return `bytes ${value.toString("hex")}`;
  if (value?.readSync) {
    const names = [];
    for await (const entry of value) names.push(entry.name);
    return names.sort();
  }
  if (Array.isArray(value))
    return (await Promise.all(value.map((it) => comparable(it, root)))).sort();
  if (!value?.isFile) return value ?? undefined;
  const kind = [value.isFile(), value.isDirectory(), value.isSymbolicLink(), value.isFIFO()];
  if ("name" in value)
    return `${value.parentPath.slice(root.length).replace(/^\/*/, "")} ${value.name} ${kind}`;
  const types = Object.keys(fs.statSync(".", { bigint: true })).map((key) => typeof value[key]);
  return [kind, value.isFile() && value.size, Number(value.mode) & 0o170500, types];
}

async function outcome(action, root = "") {
  try {
    return { value: await comparable(await action(), root) };
  } catch (error) {
    return { code: error.code, errno: error.code === "EISDIR" ? 0 : error.errno };
  }
}

test("agrees with node:fs on paths", async () => {
  const seen = new Set();
  const spelling = fc.constantFrom(...Object.keys(spellings));
  const property = fc.asyncProperty(
    call,
    path,
    form,
    spelling,
    async ([method, extra], at, how, as) => {
      // Node 20 cannot list from a Buffer with these options.
      const spell = spellings[method === "readdir" && as === "buffer" ? "text" : as];
      const run = (api, root) =>
        outcome(() => forms[how](api, method, [spell(root + at), extra]), root);
      const expected = await run(fs, p.at("in"));
      seen.add(expected.code);
      expect(await run(ours, "")).toEqual(expected);
      expect(ours.existsSync(spell(at))).toBe(fs.existsSync(spell(p.at("in") + at)));
    },
  );
  await fc.assert(property, { numRuns: 3000 });
  expect([...seen]).toEqual(
    expect.arrayContaining([undefined, "ENOENT", "ENOTDIR", "EISDIR", "EINVAL", "EACCES"]),
  );
});

test("agrees with node:fs on paths that may be absent", async () => {
  const property = fc.asyncProperty(
    path,
    fc.constantFrom("statSync", "lstatSync"),
    async (at, method) => {
      const settings = { throwIfNoEntry: false };
      expect(await outcome(() => ours[method](at, settings))).toEqual(
        await outcome(() => fs[method](p.at("in") + at, settings)),
      );
    },
  );
  await fc.assert(property, { numRuns: 300 });
});

test("agrees with node:fs on real paths", async () => {
  const property = fc.asyncProperty(path, form, async (at, how) => {
    const run = (api, root) =>
      outcome(
        async () => (await forms[how](api, "realpath", [root + at])).slice(root.length) || "/",
      );
    expect(await run(ours, "")).toEqual(await run(fs, p.at("in")));
    expect(await outcome(() => ours.realpathSync.native(at))).toEqual(
      await outcome(() => ours.promises.realpath(at)),
    );
  });
  await fc.assert(property, { numRuns: 300 });
});

test("agrees with node:fs on descriptors", async () => {
  const step = fc.tuple(fc.nat(9), fc.nat(40), fc.option(fc.nat(320)), fc.boolean());
  const property = fc.asyncProperty(path, fc.array(step), form, async (at, steps, how) => {
    const run = (api, root) =>
      outcome(async () => {
        const opened = await forms[how](api, "open", [root + at, "r"]);
        const use = (method, ...args) =>
          how === "promise" ? opened[method](...args) : forms[how](api, method, [opened, ...args]);
        const log = [];
        for (const [offset, length, position, asObject] of steps) {
          const buffer = Buffer.alloc(40);
          const args = asObject ? [{ offset, length, position }] : [offset, length, position];
          const { value, code } = await outcome(() => use("read", buffer, ...args));
          log.push(code ?? value.bytesRead ?? value, buffer);
        }
        // Node 20 calls back with no bytes and no error for a directory's descriptor.
        const readRest = () => (how === "promise" ? use("readFile") : api.readFileSync(opened));
        const stat = () => use(how === "promise" ? "stat" : "fstat");
        log.push(await outcome(stat), await outcome(readRest));
        await use("close");
        return JSON.stringify([log, (await outcome(stat)).code]);
      });
    expect(await run(ours, "")).toEqual(await run(fs, p.at("in")));
  });
  await fc.assert(property, { numRuns: 300 });
});

test("agrees with node:fs on streams", async () => {
  const shape = options({
    start: fc.nat(400),
    end: fc.nat(2e5),
    highWaterMark: fc.integer({ min: 99, max: 9e4 }),
    encoding: fc.constantFrom("utf8", "hex"),
  });
  const property = fc.asyncProperty(path, shape, async (at, settings) => {
    const run = (api, root) =>
      outcome(async () => {
        const events = [];
        const stream = api.createReadStream(root + at, settings);
        for (const event of ["open", "ready", "end"]) stream.on(event, () => events.push(event));
        const chunks = (await stream.toArray()).map((it) => it.toString("hex"));
        return `${events} ${stream.bytesRead} ${chunks.join("")}`;
      });
    expect(await run(ours, "")).toEqual(await run(fs, p.at("in")));
  });
  await fc.assert(property, { numRuns: 200 });
});
