// Hosts that are not what the code expects, and inputs that are not there yet.
import fs from "node:fs";
import vm from "node:vm";
import { gzipSync } from "node:zlib";
import { fromDirectory, fromFiles, overlay } from "embed-assets/fs";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { bin, link, project, prose, repo } from "./support/project.js";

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
  function broken() {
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
  ])("%s", async (_, globals, setup) => {
    expect([...(await read(globals, text, setup))]).toEqual([text, text.slice(1)]);
  });

  test("or names what is missing", async () => {
    await expect(read({}, text)).rejects.toThrow("atob");
    await expect(read({ atob }, Buffer.of(255))).rejects.toThrow("TextDecoder");
  });
});

test("a module of two files stays under 5.5 kB, minified and gzipped", async () => {
  const p = project({ "in/a.txt": prose(), "in/b.txt": "b" });
  await p.ok("in", "-o", "a.mjs");
  expect(gzipSync(transformSync(p.read("a.mjs"), { minify: true }).code).length).toBeLessThan(5500);
});

test.each(["18.20.0", "20.15.1", "21.7.3", "22.2.0"])("Node %s gets one clear line", (version) => {
  const p = project({
    "in/a": "",
    "old.cjs": `Object.defineProperty(process.versions, "node", { value: "${version}" });`,
  }).linkPackage();
  const { engines } = JSON.parse(fs.readFileSync(`${repo}/package.json`));
  const line = `embed-assets needs Node ${engines.node}, and this is ${version}. Upgrade Node.\n`;
  expect(p.exec(process.execPath, ["-r", "./old.cjs", bin, "in"])).toMatchObject({
    status: 2,
    stderr: `error: ${line}`,
  });
  const script =
    'import("embed-assets").then((it) => it.generate({ input: "in" })).catch((it) => console.log(it.message))';
  expect(p.must(process.execPath, ["-r", "./old.cjs", "-e", script])).toBe(line);
});

test("a package that was not built says how to install it", () => {
  const p = project();
  fs.cpSync(`${repo}/bin`, p.at("bin"), { recursive: true });
  expect(p.exec(process.execPath, ["bin/embed-assets.js"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("npm pack"),
  });
});

test("a file that is only listed as a link, as OneDrive's are, is a file", () => {
  const p = project({
    "in/d/a": "",
    "in/real": link("d/a"),
    "lie.cjs": 'require("node:fs").Dirent.prototype.isSymbolicLink = () => true;',
  });
  const report = JSON.parse(
    p.must(process.execPath, ["-r", "./lie.cjs", bin, "in", "--symlinks", "skip", "--json"]),
  );
  expect(report).toMatchObject({ files: [{ path: "/d/a" }], skipped: [{ path: "in/real" }] });
});

test.each(["in", "in/a"])("a dev module of %s that was moved away says so", async (input) => {
  const p = project({ "in/a": "", "far/away/": "" }).linkPackage();
  await p.ok(input, "--dev", "-o", "dev.mjs");
  fs.renameSync(p.at("dev.mjs"), p.at("far/away/dev.mjs"));
  const script =
    'import("./far/away/dev.mjs").then((it) => it.assets.readdir("/")).catch((it) => console.log(it.message))';
  expect(p.must(process.execPath, ["-e", script])).toMatch(/dev module.*far\/away\/in/);
});

describe("an input that is not built yet", () => {
  test.each(["dist", "dist/**/*.js"])(
    "%s gives an empty module under --allow-empty, and a handler starts",
    async (input) => {
      const p = project();
      const { warnings } = await p.report(
        input,
        "--allow-empty",
        "-i",
        "*.js",
        "--http",
        "-o",
        "a.mjs",
      );
      expect(warnings).toEqual([expect.stringContaining(`"${input}" does not exist`)]);
      const { assets, createHandler } = await p.load("a.mjs");
      expect(
        createHandler(assets, { fallback: "/index.html" })(new Request("http://localhost/")).status,
      ).toBe(404);
    },
  );

  test("a dev module and fromDirectory are empty until it appears", async () => {
    const p = project().linkPackage();
    const dev = await p.embed("theme", "--dev", "--allow-empty");
    const site = overlay(
      fromDirectory(p.at("theme"), { allowEmpty: true }),
      fromFiles({ a: "built in" }),
    );
    expect([dev.readdir("/"), site.readFile("a", "utf8")]).toEqual([[], "built in"]);
    p.write({ "theme/a": "themed" });
    expect([dev.readdir("/"), site.readFile("a", "utf8")]).toEqual([["a"], "themed"]);
  });
});
