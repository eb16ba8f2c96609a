import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { generate } from "embed-assets";
import { fromFiles, fromNodeFs } from "embed-assets/fs";
import { toNodeFs, toVfs } from "embed-assets/node";
import { checkFileSystem, withFaults } from "embed-assets/testing";
import fc from "fast-check";
import { memfs } from "memfs";
import { beforeAll, describe, expect, test } from "vitest";
import { filesOf, link, noise, project, prose, repo } from "./support/project.js";

let p;
let assets;
let ours;
beforeAll(async () => {
  p = project({
    "in/a.txt": `\ufeffcaf\u00e9 ${prose("a", 9000)}`,
    "in/d/b.bin": noise(300),
    "in/d/e/\u00e9": "",
    "in/d/run": "#!/bin/sh",
    "in/hollow/.keep": "",
  });
  fs.chmodSync(p.at("in/d/run"), 0o755);
  await p.ok("in", "-o", "out.mjs", "--node", "--dot", "--mode", "preserve");
  const module = await p.load("out.mjs");
  assets = module.assets;
  ours = module.toNodeFs(assets);
});

describe("agrees with node:fs", () => {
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
    fc.tuple(
      fc.constant("access"),
      fc.constantFrom(undefined, fs.constants.R_OK, fs.constants.X_OK),
    ),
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

  test("on paths", async () => {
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

  test("on paths that may be absent", async () => {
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

  test("on real paths", async () => {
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

  test("on descriptors", async () => {
    const step = fc.tuple(fc.nat(9), fc.nat(40), fc.option(fc.nat(320)), fc.boolean());
    const property = fc.asyncProperty(path, fc.array(step), form, async (at, steps, how) => {
      const run = (api, root) =>
        outcome(async () => {
          const opened = await forms[how](api, "open", [root + at, "r"]);
          const use = (method, ...args) =>
            how === "promise"
              ? opened[method](...args)
              : forms[how](api, method, [opened, ...args]);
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

  test("on streams", async () => {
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
});

describe("toNodeFs", () => {
  test("finds a file by a relative or a Windows path", () => {
    for (const path of [
      "d/run",
      "C:\\d\\run",
      "c:/d/run",
      "\\d\\run",
      "\\\\?\\C:\\d\\run",
      new URL("file:///C:/d/run"),
    ]) {
      expect(ours.readFileSync(path, "utf8")).toBe("#!/bin/sh");
    }
    expect(ours.readdirSync("C:\\")).toEqual(["a.txt", "d", "hollow"]);
    expect(ours.realpathSync("C:\\d\\e\\..")).toBe("C:\\d");
    expect(
      toNodeFs(fromFiles({ "a\\b": "name", "a/b": "path" })).readFileSync("a\\b", "utf8"),
    ).toBe("name");
  });

  test("gives Node's own kinds of object", () => {
    expect(ours.statSync("/d")).toBeInstanceOf(fs.Stats);
    expect(ours.readdirSync("/d", { withFileTypes: true })[0]).toBeInstanceOf(fs.Dirent);
  });

  test("has every function of node:fs, and none reaches the disk", async () => {
    const functions = (api) =>
      Object.keys(api).filter((it) => /^[a-z]/.test(it) && typeof api[it] === "function");
    expect(functions(ours)).toEqual(expect.arrayContaining(functions(fs)));
    expect(functions(ours.promises)).toEqual(expect.arrayContaining(functions(fs.promises)));
    const target = p.at("in/a.txt");
    expect([ours.existsSync(target), ours.statSync(target, { throwIfNoEntry: false })]).toEqual([
      false,
      undefined,
    ]);
    expect(() => ours.readFileSync(0)).toThrow("EBADF");
    expect(() => ours.watch(target)).toThrow("ENOSYS");

    const before = p.snapshot();
    const refusal = { code: "EROFS" };
    for (const name of "writeFile appendFile mkdir mkdtemp rm rmdir unlink rename cp copyFile chmod chown truncate utimes link symlink".split(
      " ",
    )) {
      expect(() => ours[`${name}Sync`](target, "x")).toThrow("EROFS");
      await expect(promisify(ours[name])(target, "x")).rejects.toMatchObject(refusal);
      await expect(ours.promises[name](target, "x")).rejects.toMatchObject(refusal);
    }
    for (const flags of ["w", "a+", "r+", fs.constants.O_RDWR])
      expect(() => ours.openSync("/a.txt", flags)).toThrow("EROFS");
    expect(() => ours.accessSync("/a.txt", ours.constants.W_OK)).toThrow("EROFS");
    await expect((await ours.promises.open("/a.txt")).write("x")).rejects.toMatchObject(refusal);
    expect(
      await new Promise((resolve) => ours.createWriteStream(target).on("error", resolve)),
    ).toMatchObject(refusal);
    expect(p.snapshot()).toEqual(before);
  });

  test("calls back later, stops on a signal, and passes a read error on", async () => {
    const order = [];
    await new Promise((resolve) => {
      ours.stat("/", () => resolve(order.push("callback")));
      order.push("return");
    });
    expect(order).toEqual(["return", "callback"]);
    await expect(
      ours.promises.readFile("/a.txt", { signal: AbortSignal.abort() }),
    ).rejects.toMatchObject({ name: "AbortError" });
    const failing = toNodeFs(withFaults(assets, { operation: "read" }));
    await expect(failing.createReadStream("/a.txt").toArray()).rejects.toMatchObject({
      code: "EIO",
    });
  });

  test("a handle gives lines, and a directory its entries one by one", async () => {
    const lines = [];
    for await (const line of (await ours.promises.open("/d/run")).readLines()) lines.push(line);
    expect(lines).toEqual(["#!/bin/sh"]);
    const dir = ours.opendirSync("/d/e");
    expect([dir.readSync().name, await dir.read(), await dir.close()]).toEqual([
      "\u00e9",
      null,
      undefined,
    ]);
    expect(() => dir.readSync()).toThrow("closed");
  });

  test("takes a module of the first release", async () => {
    const old = await project({
      "old.mjs": fs.readFileSync(`${repo}/test/fixtures/format-1/whole.mjs`),
    }).load("old.mjs");
    expect(toNodeFs(old.assets).readFileSync("/a.txt", { encoding: "utf8" })).toBe(prose("a", 30));
  });

  test("--node imports nothing, and reserves its names only when it is on", async () => {
    expect(p.read("out.mjs")).not.toMatch(/^import |require\(/m);
    expect(await p.fails("in", "--node", "--name", "toNodeFs", "--dry-run")).toContain("reserved");
    await p.ok("in", "--name", "toNodeFs", "--dry-run");
  });
});

test("without node:vfs, toVfs points to toDirectory", () => {
  expect(() => toVfs(assets)).toThrow(/^[^\n]*toDirectory[^\n]*$/);
});

test("the module's own methods forgive habits from node:fs, or name toNodeFs", () => {
  expect(assets.readFile("d/run", { encoding: "utf8", flag: "r" })).toBe("#!/bin/sh");
  expect(assets.readFile("d/run", { encoding: null })).toBeInstanceOf(Uint8Array);
  expect(assets.readdir("d/e", { withFileTypes: false, encoding: "utf8" })).toEqual(["\u00e9"]);
  expect(assets.open("d/run", "r").text()).toBe("#!/bin/sh");
  expect(["d", "d/run"].map(assets.stat).map((it) => it.name)).toEqual(["d", "run"]);
  for (const [method, ...args] of [
    ["readFile", () => {}],
    ["readFile", "utf8", () => {}],
    ["readFile", { encoding: "hex" }],
    ["readdir", { recursive: true }],
    ["readdir", () => {}],
    ["stat", { throwIfNoEntry: false }],
    ["stat", { bigint: true }],
    ["open", "w"],
    ["exists", () => {}],
    ["walk", () => {}],
    ["glob", { cwd: "/d" }],
  ]) {
    expect(() => assets[method]("d/run", ...args), method).toThrow("toNodeFs");
  }
});

describe("fromNodeFs", () => {
  test("reads memfs into a filesystem that is an input", async () => {
    const { fs: memory } = memfs({
      "/site/a.txt": prose(),
      "/site/cafe\u0301/.b": "b",
      "/site/none": null,
      "/other": "",
    });
    memory.chmodSync("/site/a.txt", 0o755);
    memory.utimesSync("/site/a.txt", 5, 5);
    const read = await fromNodeFs(memory.promises, "/site");
    checkFileSystem(read, ["none"]);
    expect(filesOf(read)).toEqual(["/a.txt", "/caf\u00e9/.b"]);
    expect(read.stat("a.txt")).toMatchObject({ mode: 0o555, mtime: new Date(5000) });
    expect((await generate({ input: read, dryRun: true })).files).toHaveLength(1);
  });

  test("names what it cannot read", async () => {
    const disk = project({ "broken/a": link("nowhere"), "loop/a": link(".") });
    for (const dir of ["broken", "loop", "absent"]) {
      await expect(fromNodeFs(fs.promises, disk.at(dir))).rejects.toMatchObject({
        code: "INPUT",
        path: expect.stringContaining(disk.at(dir)),
      });
    }
    await expect(fromNodeFs(fs, disk.dir)).rejects.toThrow("fromNodeFs(fs.promises, dir)");
  });

  test.each([
    [{ isFile: () => true, size: 2 ** 29 }, "256 MiB"],
    [{ isFile: () => true, size: 2 ** 28 }, "1 GiB"],
    [{ isFile: () => false, isDirectory: () => true }, "128"],
  ])("refuses at a limit before it reads (%#)", async (stats, limit) => {
    const endless = {
      readdir: async () => [..."abcde"],
      stat: async () => stats,
      readFile: expect.unreachable,
    };
    await expect(fromNodeFs(endless, "/")).rejects.toMatchObject({
      code: "LIMIT",
      message: expect.stringContaining(limit),
    });
  });
});

test("a fault's delay blocks, and fails only with a code", () => {
  const waits = [];
  const { wait } = Atomics;
  Atomics.wait = (...args) => waits.push(args[3]);
  try {
    const slow = withFaults(assets, [
      { path: "run", delay: 30, once: true },
      { path: "*.bin", delay: 40, code: "ETIMEDOUT" },
    ]);
    for (const _ of [1, 2]) expect(slow.readFile("d/run", "utf8")).toBe("#!/bin/sh");
    expect(() => slow.readFile("d/b.bin")).toThrow("ETIMEDOUT");
  } finally {
    Atomics.wait = wait;
  }
  expect(waits).toEqual([30, 40]);
  expect(() => withFaults(assets, { delay: "1s" })).toThrow('"delay"');
});
