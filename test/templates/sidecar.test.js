// How a module finds its sidecar, and what it does if that is not the right one.
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import vm from "node:vm";
import { build } from "esbuild";
import { afterEach, describe, expect, test, vi } from "vitest";
import { expectBytes, noise, project, prose, repo } from "../support/project.js";

afterEach(() => vi.restoreAllMocks());

const files = { "a.txt": prose("a", 30), "b.png": noise(60), "copy.txt": prose("a", 30) };
const tree = Object.fromEntries(Object.entries(files).map(([name, it]) => [`in/${name}`, it]));
const eio = (text) =>
  expect.objectContaining({ code: "EIO", message: expect.stringContaining(text) });

async function generated(more = {}, out = "a.mjs") {
  const p = project({ ...tree, ...more });
  await p.ok("in", "-o", out, "--sidecar", "--brotli");
  return {
    p,
    bytes: fs.readFileSync(p.at(`${out}.bin`)),
    ...(out.endsWith("js") && (await p.load(out))),
  };
}

const everyRead = (assets) =>
  Object.keys(files).flatMap((name) =>
    ["readFile", "gzipBytes", "brotliBytes"].map((method) => () => assets[method](name)),
  );

test("only a read needs the sidecar, and it says where it looked", async () => {
  const { p, bytes, assets, openSidecar } = await generated();
  p.remove("a.mjs.bin");
  expect([assets.readdir("/"), assets.stat("b.png").size]).toEqual([Object.keys(files), 60]);
  for (const read of [() => assets.readFile("b.png"), openSidecar])
    expect(read).toThrow(eio(`a.mjs.bin was not found at ${p.at("a.mjs.bin")}. Copy`));
  p.write({ "a.mjs.bin": bytes });
  expectBytes(assets.readFile("b.png"), files["b.png"]);
});

test("a read takes only its own payload, and leaves no file open", async () => {
  const { assets, openSidecar } = await generated({ "in/large": noise(1e5) });
  openSidecar();
  const [opened, read, closed] = ["openSync", "readSync", "closeSync"].map((it) =>
    vi.spyOn(fs, it),
  );
  assets.readFile("b.png");
  expect(read.mock.results.map((it) => it.value)).toEqual([60]);
  expect(closed.mock.calls).toEqual([[opened.mock.results[0].value]]);
});

test("any changed byte or cut gives the right bytes or EIO, while the program runs", async () => {
  const { p, bytes, assets } = await generated();
  const reads = everyRead(assets);
  const right = reads.map((read) => read());
  const failed = new Set();
  for (let at = 0; at < bytes.length; at++) {
    for (const damaged of [Uint8Array.from(bytes).with(at, bytes[at] ^ 4), bytes.subarray(0, at)]) {
      p.write({ "a.mjs.bin": damaged });
      for (const [i, read] of reads.entries()) {
        let result;
        try {
          result = read();
        } catch (error) {
          expect(error).toEqual(eio("a.mjs.bin is damaged"));
          failed.add(i);
          continue;
        }
        expect(result).toEqual(right[i]);
      }
    }
  }
  expect(failed.size).toBe(right.filter(Boolean).length);
});

test("a large file that is replaced by one of the same size gives EIO", async () => {
  const { p, assets } = await generated({ "in/large": noise(1e5, "old") });
  expectBytes(assets.readFile("large"), noise(1e5, "old"));
  await p.write({ "in/large": noise(1e5, "new") }).ok("in", "-o", "a.mjs", "--sidecar", "--brotli");
  expect(() => assets.readFile("large")).toThrow(eio("is not this module's"));
  expectBytes(assets.readFile("b.png"), files["b.png"]);
});

describe("openSidecar", () => {
  const padded = (bytes) => Uint8Array.from([1, 2, 3, ...bytes, 4]);

  test.each([
    ["a path", (p) => p.at("moved")],
    ["a file URL", (p) => pathToFileURL(p.at("moved"))],
    ["a file URL as text", (p) => pathToFileURL(p.at("moved")).href],
    ["an ArrayBuffer", (_, bytes) => Uint8Array.from(bytes).buffer],
    ["a Buffer", (_, bytes) => bytes],
    ["a view", (_, bytes) => new DataView(padded(bytes).buffer, 3, bytes.length)],
    [
      "a buffer of another realm",
      (_, bytes) => vm.runInNewContext("Uint8Array.from(bytes).buffer", { bytes }),
    ],
  ])("takes %s, and each read gives bytes of its own", async (_, sourceOf) => {
    const { p, bytes, assets, openSidecar } = await generated();
    fs.renameSync(p.at("a.mjs.bin"), p.at("moved"));
    openSidecar(sourceOf(p, bytes));
    const first = assets.readFile("b.png").fill(0);
    expect([first.constructor, first.buffer.byteLength]).toEqual([Uint8Array, 60]);
    for (const [name, content] of Object.entries(files))
      expectBytes(assets.readFile(name), content);
  });

  test("throws at once for another source, and keeps the one that it had", async () => {
    const { p, bytes, assets, openSidecar } = await generated();
    const other = await generated({ "in/b.png": noise(60, "other") });
    expect(other.bytes.length).toBe(bytes.length);
    openSidecar(bytes);
    p.remove("a.mjs.bin");
    for (const source of [
      other.bytes,
      other.p.at("a.mjs.bin"),
      bytes.subarray(0, -1),
      padded(bytes),
    ])
      expect(() => openSidecar(source)).toThrow(eio("is not this module's"));
    expect(() => openSidecar(p.dir)).toThrow(eio("cannot be read (EISDIR"));
    expect(() => openSidecar(new URL("https://localhost/a.bin"))).toThrow(eio("Fetch or import"));
    expect(() => openSidecar(Promise.resolve(bytes))).toThrow(
      expect.objectContaining({ code: "EINVAL" }),
    );
    expectBytes(assets.readFile("b.png"), files["b.png"]);
  });

  test("fixes a relative path where the program then stands", async () => {
    const { p } = await generated();
    fs.renameSync(p.at("a.mjs.bin"), p.at("in/moved"));
    const script = `import { assets, openSidecar } from "./a.mjs";
      openSidecar("in/moved"); process.chdir("/"); console.log(assets.readFile("b.png").length);`;
    expect(p.write({ "main.mjs": script }).must(process.execPath, ["main.mjs"])).toBe("60\n");
  });

  test("is the only way on a host with nothing but the language", async () => {
    const { p, bytes } = await generated({}, "a.cjs");
    const { assets, openSidecar } = vm.runInNewContext(`${p.read("a.cjs")}; exports`, {
      exports: {},
    });
    expect(() => assets.readFile("a.txt")).toThrow(eio("pass its bytes to openSidecar"));
    openSidecar(bytes);
    expect(assets.readFile("a.txt", "utf8")).toBe(files["a.txt"]);
  });
});

describe("where a host's quick way fails", () => {
  async function readOn(hostOf) {
    const { p, bytes } = await generated({}, "a.cjs");
    const { modules, ...globals } = hostOf(bytes);
    const context = {
      exports: {},
      process: { getBuiltinModule: (name) => modules[name] },
      ...globals,
    };
    return vm.runInNewContext(`${p.read("a.cjs")}; assets.readFile("b.png")`, context);
  }

  test("a Node executable uses getAsset", async () => {
    const sea = (bytes) => ({ isSea: () => true, getAsset: () => Uint8Array.from(bytes).buffer });
    expectBytes(await readOn((bytes) => ({ modules: { "node:sea": sea(bytes) } })), files["b.png"]);
  });

  test("a Bun executable uses readFileSync", async () => {
    const host = (bytes) => ({
      Bun: {
        main: "B:/~BUN/root/app.exe",
        embeddedFiles: [new File([bytes], "a.cjs.bin")],
        peek: (it) => it,
      },
      modules: {
        "node:fs": { readFileSync: (path) => path === "B:/~BUN/root/a.cjs.bin" && bytes },
      },
    });
    expectBytes(await readOn(host), files["b.png"]);
  });
});

test.each([
  [{ target: "es2020" }],
  [{ module: "es2015", target: "es2020" }],
  [{ module: "commonjs", target: "es2020" }],
])("a .ts module compiles under %j, which has no import.meta", async (settings) => {
  const compilerOptions = { ...settings, noEmit: true, types: [], skipLibCheck: true };
  const { p } = await generated(
    { "package.json": '{"type":"module"}', "tsconfig.json": JSON.stringify({ compilerOptions }) },
    "a.ts",
  );
  p.must(process.execPath, [`${repo}/node_modules/typescript-5.8/bin/tsc`]);
});

test.each([
  [["tools", "cjs.json"], "lib", false],
  [["tools", "esm.json"], "lib", true],
  [["esm.json", "cjs.json"], "lib", false],
  [["nested.json"], "lib", false],
  [["esm.json", "missing.json"], "unlisted", true],
  [["esm.json", "tools"], "unlisted", false],
])("with references to %j, a .ts module in %s has import.meta: %s", async (paths, dir, hasMeta) => {
  const config = (module, include) => JSON.stringify({ compilerOptions: { module }, include });
  const references = paths.map((path) => ({ path: `./${path}` }));
  const { p } = await generated(
    {
      "tsconfig.json": JSON.stringify({
        compilerOptions: { module: "esnext" },
        files: [],
        references,
      }),
      "tools/tsconfig.json": config("commonjs", ["src"]),
      "nested.json": '{"files":[],"references":[{"path":"."},{"path":"./cjs.json"}]}',
      "cjs.json": config("commonjs", ["lib"]),
      "esm.json": config("esnext", ["lib"]),
    },
    `${dir}/a.ts`,
  );
  expect(p.read(`${dir}/a.ts`).includes("import.meta.url")).toBe(hasMeta);
});

test.each([[[{ path: "./lib" }]], [{ path: "./lib" }]])(
  "a module that no config lists follows the nearest, with the references %j",
  async (references) => {
    const own = { compilerOptions: { module: "esnext" }, include: ["src"], references };
    const { p } = await generated(
      {
        "tsconfig.json": JSON.stringify(own),
        "lib/tsconfig.json": '{"compilerOptions":{"module":"commonjs"}}',
      },
      "generated/a.ts",
    );
    expect(p.read("generated/a.ts")).toContain("import.meta.url");
  },
);

describe("the sidecar is found from any working directory", () => {
  const main = (from) =>
    `import { assets } from "./${from}"; console.log(assets.readFile("b.png").length);`;
  /** Runs a copy of `dist`, which has the only sidecar. Source maps lead to the sources. */
  function runCopy(p, sidecar, script) {
    fs.renameSync(p.at(sidecar), p.at(`dist/${sidecar}`));
    fs.renameSync(p.at("dist"), p.at("a copy #1"));
    return p.must(process.execPath, ["--enable-source-maps", p.at(`a copy #1/${script}`)], {
      cwd: "/",
    });
  }

  test.each([
    ["a.mjs", "esm"],
    ["a.mjs", "cjs"],
    ["a.cjs", "cjs"],
    ["a.cjs", "esm"],
    ["a.ts", "esm"],
    ["a #%\u00e9.mjs", "esm"],
  ])("beside esbuild's bundle of %s as %s", async (out, format) => {
    const p = project({ ...tree, "main.js": main(out) });
    await p.ok("in", "-o", out, "--sidecar");
    const script = format === "esm" ? "main.mjs" : "main.cjs";
    const options = { bundle: true, platform: "node", format, sourcemap: true, logLevel: "silent" };
    const { warnings } = await build({
      ...options,
      entryPoints: [p.at("main.js")],
      outfile: p.at(`dist/${script}`),
    });
    expect([warnings, runCopy(p, `${out}.bin`, script)]).toEqual([[], "60\n"]);
  });

  test.each([
    ["a.ts", "module"],
    ["a.ts", "commonjs"],
    ["a.cts", "module"],
  ])("beside tsc's output of %s in a package of type %s", async (out, type) => {
    const compilerOptions = {
      module: "nodenext",
      strict: true,
      outDir: "dist",
      sourceMap: true,
      types: [],
    };
    const { p } = await generated(
      {
        "package.json": JSON.stringify({ type }),
        "tsconfig.json": JSON.stringify({ compilerOptions }),
        "main.ts": main(out.replace("ts", "js")),
      },
      out,
    );
    p.must(process.execPath, [`${repo}/node_modules/typescript/bin/tsc`]);
    expect(runCopy(p, `${out}.bin`, "main.js")).toBe("60\n");
  });
});
