// A module finds its sidecar in each runtime, executable and bundle.
import fs from "node:fs";
import { buildSync } from "esbuild";
import { rolldown } from "rolldown";
import { rollup } from "rollup";
import { build as viteBuild } from "vite";
import { describe, expect, test } from "vitest";
import webpack from "webpack";
import { request } from "../support/http.js";
import { project } from "../support/project.js";
import { files, fixture, hashes } from "./fixture.js";
import { expectServes, modules, quietEnv, startWorkerd, tools } from "./tools.js";

const SIDECAR = "a.gen.mjs.bin";

/** The program overwrites what it has read, which must change no later read. */
const program = (setup = "") => `
  import { assets, openSidecar } from "./a.gen.mjs";
  import { probe } from "./probe.mjs";
  ${setup}
  assets.readFile("noise.bin").fill(0);
  probe(assets).then((it) => console.log(JSON.stringify(it)));`;

async function app(setup, more) {
  const p = await fixture({ "main.mjs": program(setup), ...more });
  await p.ok("in", "-o", "a.gen.mjs", "--sidecar", "--http");
  return p;
}

function expectReads(command, args = []) {
  const { stdout, stderr } = project().exec(command, args, { env: quietEnv });
  expect([stderr, stdout]).toEqual(["", `${JSON.stringify(hashes)}\n`]);
}

/** Moves files of `p` to a folder of their own, and deletes all the rest. */
function ship(p, ...names) {
  const alone = project();
  for (const name of names) fs.renameSync(p.at(name), alone.at(name));
  p.remove(".");
  return alone;
}

test.each([["node 20.16"], ["node"], ["bun"], ["deno", "run", "--allow-read"]])(
  "%s reads it from beside the module",
  async (runtime, ...flags) =>
    expectReads(tools[runtime], [...flags, (await app()).at("main.mjs")]),
);

test("Deno names the permission that it needs", async () => {
  const { stderr } = (await app()).exec(tools.deno, ["run", "main.mjs"], { env: quietEnv });
  expect(stderr).toMatch(/EIO: the sidecar a\.gen\.mjs\.bin .*--allow-read.*Let the program read/);
});

function buildWithNode(p, settings) {
  const format = settings.mainFormat === "module" ? "esm" : "cjs";
  buildSync({
    entryPoints: [p.at("main.mjs")],
    bundle: true,
    platform: "node",
    format,
    outfile: p.at("bundle.js"),
  });
  const config = {
    main: "bundle.js",
    output: "exe",
    disableExperimentalSEAWarning: true,
    ...settings,
  };
  p.write({ "sea.json": JSON.stringify(config) }).must(tools.node, ["--build-sea", "sea.json"]);
}

const buildWithBun = (p, ...flags) =>
  p.must(tools.bun, ["build", "main.mjs", "--compile", "--outfile", "exe", ...flags]);

describe("an executable", () => {
  const assets = { [SIDECAR]: SIDECAR };

  test.each([
    ["Node", (p) => buildWithNode(p, { assets, useCodeCache: true })],
    [
      "Node, as an ES module",
      (p) => buildWithNode(p, { assets, mainFormat: "module", useCodeCache: true }),
    ],
    ["Bun", (p) => buildWithBun(p, "--asset", SIDECAR)],
    ["Bun, with --bytecode", (p) => buildWithBun(p, "--bytecode", "--minify", "--asset", SIDECAR)],
  ])("of %s reads its own, with its sources deleted", async (_, build) => {
    const p = await app();
    build(p);
    expectReads(ship(p, "exe").at("exe"));
  });

  test("of Bun reads a file that it imports", async () => {
    const p = await app(
      `import file from "./${SIDECAR}" with { type: "file" }; openSidecar(file);`,
    );
    expectReads(tools.bun, [p.at("main.mjs")]);
    buildWithBun(p);
    expectReads(ship(p, "exe").at("exe"));
  });

  test.each([
    ["Node", (p) => buildWithNode(p, {}), `"assets": { "${SIDECAR}"`],
    ["Bun", (p) => buildWithBun(p, "--bytecode"), `--asset path/to/${SIDECAR}`],
  ])("of %s that lacks it looks on disk only if it is given a path", async (_, build, remedy) => {
    const p = await app("if (process.argv[2]) openSidecar(process.argv[2]);");
    build(p);
    const { status, stderr } = p.exec(p.at("exe"), []);
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining(`${SIDECAR} was not found in this executable's`),
    ]);
    expect(stderr).toContain(remedy);
    expectReads(p.at("exe"), [p.at(SIDECAR)]);
  });
});

test.each([
  [false, ""],
  [true, ""],
  [false, "/static/"],
  [true, "/"],
])("webpack carries it along (as an ES module: %s, under %j)", async (module, publicPath) => {
  const p = await app();
  const filename = module ? "main.mjs" : "main.cjs";
  const config = {
    ...{ entry: p.at("main.mjs"), mode: "production", target: "node20" },
    output: { path: p.at("dist"), filename, module, publicPath },
    experiments: { outputModule: module },
  };
  const stats = await new Promise((resolve) => webpack(config, (_, it) => resolve(it)));
  expect([stats.hasErrors(), stats.hasWarnings()]).toEqual([false, false]);
  expectReads(tools.node, [ship(p, "dist").at(`dist/${filename}`)]);
});

test("webpack's development build finds it, though its code is evaluated", async () => {
  const p = await app();
  const output = { path: p.at("dist"), filename: "main.cjs", publicPath: "/" };
  await new Promise((resolve) =>
    webpack({ entry: p.at("main.mjs"), mode: "development", target: "node20", output }, resolve),
  );
  expectReads(tools.node, [ship(p, "dist").at("dist/main.cjs")]);
});

test.each([
  [{ files: [], references: [] }, true],
  [{ compilerOptions: { target: "es2022" } }, false],
])("Vite's dev server finds that of a .ts module under %j", async (tsconfig, hasImportMeta) => {
  const p = project({
    "in/a.txt": "a",
    "package.json": '{"type":"module"}',
    "tsconfig.json": JSON.stringify(tsconfig),
  });
  await p.ok("in", "-o", "src/a.ts", "--sidecar");
  expect(p.read("src/a.ts").includes("import.meta.url")).toBe(hasImportMeta);
  const script = `import { createServer } from ${JSON.stringify(`${modules}/vite/dist/node/index.js`)};
    const server = await createServer({ logLevel: "error", server: { middlewareMode: true, ws: false } });
    console.log((await server.ssrLoadModule("/src/a.ts")).assets.readFile("a.txt", "utf8"));
    await server.close();`;
  expect(p.write({ "main.js": script }).must(tools.node, ["main.js"])).toBe("a\n");
});

const likeRollup = (bundler, format) => async (p, file) =>
  (await bundler({ input: p.at("main.mjs") })).write({ file: p.at(file), format });
const withBun = (format) => (p, file) =>
  p.must(tools.bun, [
    "build",
    "main.mjs",
    "--target",
    "node",
    "--format",
    format,
    "--outfile",
    file,
  ]);
const asViteLibrary = (p, file) =>
  viteBuild({
    root: p.dir,
    logLevel: "error",
    build: { lib: { entry: "main.mjs", formats: ["es"], fileName: () => file }, outDir: "lib" },
  }).then(() => {
    expect(p.read(`lib/${file}`).length, "the sidecar is not inlined").toBeLessThan(
      p.stat(SIDECAR).size,
    );
    fs.renameSync(p.at(`lib/${file}`), p.at(file));
  });

test.each([
  ["Rollup", "bundle.mjs", likeRollup(rollup, "es")],
  ["Rollup", "bundle.cjs", likeRollup(rollup, "cjs")],
  ["Rolldown", "bundle.mjs", likeRollup(rolldown, "es")],
  ["Bun", "bundle.mjs", withBun("esm")],
  ["Bun", "bundle.cjs", withBun("cjs")],
  ["Vite", "bundle.mjs", asViteLibrary],
])("it is found beside %s's %s", async (_, file, bundle) => {
  const p = await app();
  await bundle(p, file);
  expectReads(tools.node, [ship(p, file, SIDECAR).at(file)]);
});

test.each([["node", "--enable-source-maps"], ["bun"], ["deno", "run", "--allow-read"]])(
  "%s finds it beside a bundle of a .cjs module whose source map leads elsewhere",
  async (runtime, ...flags) => {
    const p = await fixture({ "main.mjs": program().replace("a.gen.mjs", "a.gen.cjs") });
    await p.ok("in", "-o", "a.gen.cjs", "--sidecar");
    p.must(tools.bun, [
      "build",
      "main.mjs",
      "--target",
      "node",
      "--sourcemap=linked",
      "--outdir",
      "dist",
      "--entry-naming",
      "main.mjs",
    ]);
    fs.renameSync(p.at("a.gen.cjs.bin"), p.at("dist/a.gen.cjs.bin"));
    expectReads(tools[runtime], [...flags, p.at("dist/main.mjs")]);
  },
);

test.each([
  ["2024-01-01", []],
  ["2025-10-01", ["nodejs_compat"]],
])("workerd of %s %j serves it from a data module", async (date, flags) => {
  const worker = `
    import { assets, createHandler, openSidecar } from "./a.gen.mjs";
    import bytes from "./${SIDECAR}";
    import { probe } from "./probe.mjs";
    let message;
    try { assets.readFile("twin.txt"); } catch (error) { message = error.message; }
    openSidecar(bytes);
    const site = createHandler(assets);
    export default { fetch: async (it) => it.url.endsWith("/probe") ? Response.json([message, await probe(assets)]) : site(it) };`;
  const scripts = ["worker.mjs", "a.gen.mjs", "probe.mjs"].map(
    (it) => `(name = "${it}", esModule = embed "${it}")`,
  );
  const config = `
    using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [(name = "main", worker = (
        modules = [${scripts}, (name = "${SIDECAR}", data = embed "${SIDECAR}")],
        compatibilityDate = "${date}", compatibilityFlags = ${JSON.stringify(flags)}))],
      sockets = [(name = "http", http = (), service = "main")],
    );`;
  const p = await app("", { "worker.mjs": worker, "config.capnp": config });
  const port = await startWorkerd("config.capnp", p.dir);
  expect(JSON.parse((await request(port, "/probe")).text)).toEqual([
    expect.stringContaining("bytes to openSidecar"),
    hashes,
  ]);
  await expectServes(port, "/big.txt", files["/big.txt"]);
});
