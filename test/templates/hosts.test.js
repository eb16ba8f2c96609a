// Modules in hosts that lack something, or have little room.
import { hash } from "node:crypto";
import vm from "node:vm";
import { gunzipSync, gzipSync } from "node:zlib";
import { transformSync } from "esbuild";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { expectBytes, noise, project, prose } from "../support/project.js";

const text = `\ufeffcaf\u00e9 ${prose()}`;

describe("a module falls back", () => {
  async function read(globals, content, setup = "") {
    const p = project({ "in/a": content });
    await p.ok("in", "-o", "a.cjs");
    return vm.runInNewContext(
      `${setup};${p.read("a.cjs")}; [assets.readFile("a", "utf8"), assets.get("/a").text()]`,
      { exports: {}, ...globals },
    );
  }
  let brokenCalls;
  function broken() {
    brokenCalls++;
    throw new Error("not supported here");
  }

  test.each([
    ["with Buffer alone", { Buffer }],
    ["with atob alone", { atob }],
    ["when getBuiltinModule throws", { atob, TextDecoder, process: { getBuiltinModule: broken } }],
    [
      "when zlib throws",
      { atob, TextDecoder, process: { getBuiltinModule: () => ({ gunzipSync: broken }) } },
    ],
    [
      "when the decoders throw",
      { atob, broken, TextDecoder: broken, Buffer: { from: broken } },
      "Uint8Array.fromBase64 = broken",
    ],
  ])("%s", async (name, globals, setup) => {
    brokenCalls = 0;
    expect([...(await read(globals, text, setup))]).toEqual([text, text.slice(1)]);
    expect(brokenCalls > 0).toBe(name.includes("throw"));
  });
});

describe("node:zlib is loaded", () => {
  const files = { "in/small": prose(), "in/large": noise(2e5).toString("hex") };
  /** Reads `names` in a new realm, and gives how often zlib was asked for after each read. */
  async function loadsAfter(names, globals, damage = (text) => text) {
    const p = project(files);
    await p.ok("in", "-o", "a.cjs");
    const getBuiltinModule = vi.fn(process.getBuiltinModule);
    const context = { exports: {}, Buffer, process: { getBuiltinModule }, ...globals };
    const assets = vm.runInNewContext(`${damage(p.read("a.cjs"))}; assets`, context);
    return names.map((name) => {
      expectBytes(assets.readFile(name), files[`in/${name}`]);
      return getBuiltinModule.mock.calls.length;
    });
  }

  test("for any gzipped file but a small first one", async () => {
    expect(await loadsAfter(["small", "small"])).toEqual([0, 1]);
    expect(await loadsAfter(["large"])).toEqual([1]);
  });

  test("on Bun, only for a long stream or where Bun's own function fails", async () => {
    expect(await loadsAfter(["small", "small", "large"], { Bun: { gunzipSync } })).toEqual([
      0, 0, 1,
    ]);
    expect(await loadsAfter(["small"], { Bun: {} })).toEqual([1]);
  });

  test("and a file is still not longer than its stated size on Bun", async () => {
    const shorten = (text) => text.replace(`"size":${prose().length}`, '"size":900');
    await expect(loadsAfter(["small"], { Bun: { gunzipSync } }, shorten)).rejects.toThrow(
      "damaged gzip stream",
    );
  });
});

describe("with nothing but the language", () => {
  const edges = [
    0, 0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc2, 0xdf, 0xe0, 0xe1, 0xed, 0xf0, 0xf1,
    0xf4, 0xf5,
  ];
  const invalid = Buffer.from(fc.sample(fc.constantFrom(...edges), 20_000));
  const files = {
    text,
    invalid,
    ...Object.fromEntries([0, 1, 2, 3, 4, 99].map((it) => [`${it}.png`, noise(it)])),
  };
  async function runBare(flags, expression) {
    const p = project(files);
    await p.ok(".", "-o", "a.cjs", ...flags);
    const hosts = "[typeof atob, typeof Buffer, typeof TextDecoder, typeof Uint8Array.fromBase64]";
    // Node 25 and later have this as a part of the language, which an older engine lacks.
    const context = vm.createContext({ exports: {} });
    vm.runInContext("delete Uint8Array.fromBase64", context);
    expect(new Set(vm.runInContext(hosts, context))).toEqual(new Set(["undefined"]));
    return vm.runInContext(`${p.read("a.cjs")}; ${expression}`, context);
  }

  test.each([[[]], [["--solid"]]])("a module %j gives every file", async (flags) => {
    const assets = await runBare(flags, "assets");
    for (const [name, content] of Object.entries(files)) {
      expectBytes(assets.readFile(name), content);
      expect(assets.readFile(name, "utf8")).toBe(content.toString());
      expect(assets.stat(name).sha256).toBe(hash("sha256", content));
    }
  });

  test("so does a plain one", async () => {
    const assets = await runBare(["--plain"], "assets");
    for (const [name, content] of Object.entries(files))
      expectBytes(Buffer.from(assets[`/${name}`]), content);
  });
});

test("a module of two files stays under 5.65 kB, minified and gzipped", async () => {
  const p = project({ "in/a.txt": prose(), "in/b.txt": "b" });
  await p.ok("in", "-o", "a.mjs");
  expect(gzipSync(transformSync(p.read("a.mjs"), { minify: true }).code).length).toBeLessThan(5650);
});
