// The entry points that ship in users' programs.
import { build } from "esbuild";
import { expect, test } from "vitest";
import { project, repo } from "../support/project.js";

const program = `
  import assert from "node:assert/strict";
  import * as fs from "embed-assets/fs";
  import * as http from "embed-assets/http";
  import * as node from "embed-assets/node";
  import * as testing from "embed-assets/testing";
  import { assets as dev } from "./dev.mjs";

  const disk = fs.fromDirectory("in", { include: "@(a|b).t?t" });
  const site = fs.overlay(disk, fs.mount("m", fs.filter(fs.fromFiles({ x: "x" }), () => true)));
  testing.checkFileSystem(site);
  assert.throws(() => testing.checkFileSystem(site, ["nope"]), testing.FileSystemCheckError);
  assert.throws(() => testing.withFaults(site, { path: "*.txt" }).readFile("a.txt"), /EIO/);
  assert.deepEqual(fs.extract(site, "back"), ["/a.txt", "/m/x"]);
  assert.equal(dev.readFile("c.txt", "utf8"), "c");

  fs.fromNodeFs(node.toNodeFs(site).promises, "/m").then((it) => assert.ok(it.exists("x")));
  assert.match(node.toDirectory(site, { cacheDir: "cache" }), /cache/);

  const url = http.fingerprint(site, "a.txt");
  assert.equal(http.createHandler(site)(new Request("http://localhost" + url)).status, 200);
  const response = { getHeader() {}, writeHead: console.log, end() {} };
  http.createMiddleware(site)({ url, headers: {} }, response);`;

test.each([
  ["esm", "mjs"],
  ["cjs", "cjs"],
])(
  "they work from a lone %s bundle, and reach nothing in the generator",
  async (format, ending) => {
    const source = project({ "in/a.txt": "a", "in/c.txt": "c" }).linkPackage();
    source.write({ "main.mjs": program.replace("dev.mjs", `dev.${ending}`) });
    await source.ok("in", "--dev", "-o", `dev.${ending}`);
    const alone = project({ "in/a.txt": "a", "in/c.txt": "c" });
    const { metafile, warnings } = await build({
      entryPoints: [source.at("main.mjs")],
      outfile: alone.at(`main.${ending}`),
      bundle: true,
      platform: "node",
      format,
      metafile: true,
    });
    expect(warnings).toEqual([]);
    expect(Object.keys(metafile.inputs).filter((it) => /\/(generator|cli)\//.test(it))).toEqual([]);
    expect(alone.must(process.execPath, [`main.${ending}`])).toMatch(/^200 /);
  },
);

test("a bundled dev module still reads .gitignore files, and the bundle lacks the ignore package", async () => {
  const p = project({
    ...{ ".gitignore": "b", "in/a": "", "in/b": "" },
    "src/main.mjs": 'import dev from "./dev.mjs"; console.log(dev.readdir("/").join());',
  }).linkPackage();
  await p.ok("in", "--dev", "--gitignore", "-o", "src/dev.mjs");
  const options = { bundle: true, platform: "node", format: "esm", metafile: true };
  const { metafile } = await build({
    ...options,
    entryPoints: [p.at("src/main.mjs")],
    outfile: p.at("dist/main.mjs"),
  });
  expect(Object.keys(metafile.inputs).filter((it) => it.includes("node_modules/ignore"))).toEqual(
    [],
  );
  expect(p.must(process.execPath, ["dist/main.mjs"])).toBe("a\n");
});

test("reading a module brings no writer, and nothing of the generator", async () => {
  const entryPoints = [`${repo}/dist/src/forms/read.js`];
  const { metafile } = await build({
    entryPoints,
    bundle: true,
    platform: "node",
    metafile: true,
    write: false,
  });
  const inputs = Object.keys(metafile.inputs);
  expect(inputs).toContainEqual(expect.stringContaining("forms/plain/read"));
  expect(inputs.filter((it) => /\/(generator|cli)\/|\/write\.js/.test(it))).toEqual([]);
});

test("a bundle that only reads a file holds nothing of --http and --node", async () => {
  const p = project({ "in/a": "a", "main.mjs": 'import it from "./a.mjs"; it.readFile("a");' });
  async function bundle(...flags) {
    await p.ok("in", "-o", "a.mjs", ...flags);
    const options = { bundle: true, format: "esm", minifyWhitespace: true, write: false };
    return (await build({ ...options, entryPoints: [p.at("main.mjs")] })).outputFiles[0].text;
  }
  const declared = (code) =>
    code.match(/(?<=^|[;}])(var|function) \w+/g).map((it) => it.replace(/\d+$/, ""));
  const alone = declared(await bundle());
  expect(alone).toContain("function embed");
  expect(declared(await bundle("--http", "--node"))).toEqual(alone);
});
