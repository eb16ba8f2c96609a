import fs from "node:fs";
import { checkFileSystem } from "embed-assets/testing";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { listen, request } from "../support/http.js";
import { link, project, prose } from "../support/project.js";

const tree = {
  "in/a.txt": prose(),
  "in/a.map": "map",
  "in/.env": "secret",
  "in/maps/only.map": "map",
  "in/kept/.gitkeep": "",
  "in/cafe\u0301/x.css": prose("x"),
  "in/linked": link("../docs"),
  "docs/guide.md": "guide",
  "docs/other.txt": "other",
  "sibling.txt": "sibling",
};
const describeAll = (assets) =>
  [...assets.walk()].map(({ path, size, mode, mtime, sha256, contentType, gzipSize }) => {
    return { path, size, mode, mtime, sha256, contentType, isGzip: gzipSize !== undefined };
  });

test.each([
  [["in", "-x", "*.map"]],
  [["in", "--dot", "--empty-dirs", "--symlinks", "skip", "--store", "*.css", "--mode", "preserve"]],
  [["in/**/*.{css,md}", "sibling.txt", "--mount", "m/n=docs", "--prefix", "p", "--no-compress"]],
  [["."]],
])("shows exactly what %j embeds", async (args) => {
  const p = project(tree).linkPackage();
  const generate = async (...flags) => {
    await p.ok(...args, "-x", "node_modules", "-o", "src/out.mjs", "--http", ...flags);
    return { module: await p.load("src/out.mjs"), types: p.read("src/out.d.mts") };
  };
  const [embedded, dev] = [await generate(), await generate("--dev")];
  expect(dev.types).toBe(embedded.types);
  expect(Object.keys(dev.module)).toEqual(Object.keys(embedded.module));
  expect(describeAll(dev.module.assets)).toEqual(describeAll(embedded.module.assets));
  checkFileSystem(dev.module.assets);
});

test("reaches nothing that the embedded module would not", async () => {
  const p = project(tree).linkPackage();
  const assets = await p.embed("in", "--dev", "-x", "*.map");
  p.write({ "in/loop": link("."), "in/broken": link("nowhere") }).must("mkfifo", ["in/pipe"]);
  const paths = [
    "../sibling.txt",
    "linked/../../sibling.txt",
    "..\\sibling.txt",
    p.at("sibling.txt"),
  ];
  for (const path of [
    ...paths,
    "a.map",
    "maps",
    ".env",
    "A.txt",
    "a.txt\0",
    "loop",
    "broken",
    "pipe",
  ]) {
    expect(() => assets.readFile(path), path).toThrow(expect.objectContaining({ code: "ENOENT" }));
  }
});

test("an edit, a new file and a deleted input show on the next request", async () => {
  const p = project(tree).linkPackage();
  await p.ok("in", "--dev", "--http", "-o", "out.mjs");
  const { assets, createMiddleware } = await p.load("out.mjs");
  const port = await listen(createMiddleware(assets));
  expect((await request(port, "/a.txt")).text).toBe(prose());
  p.write({ "in/a.txt": "edited", "in/new/b.txt": "new" });
  expect((await request(port, "/a.txt")).text).toBe("edited");
  expect((await request(port, "/new/b.txt")).text).toBe("new");
  p.remove("in");
  expect((await request(port, "/a.txt")).status).toBe(404);
});

// Older versions of Node cannot require an ES module.
test.each(process.features.require_module ? ["mjs", "cjs"] : ["mjs"])(
  "a .%s module works from another directory, after the project moves",
  async (extension) => {
    const p = project({ "old/in/a": "here" }).linkPackage();
    expect((await p.report("old/in", "--dev", "-o", `old/src/a.${extension}`)).warnings).toEqual(
      [],
    );
    fs.renameSync(p.at("old"), p.at("new"));
    const script = 'import(process.argv[1]).then((it) => console.log(it.assets.get("/a").text()))';
    const args = ["-e", script, p.at(`new/src/a.${extension}`)];
    expect(p.must(process.execPath, args, { cwd: "/" })).toBe("here\n");
  },
);

test("a dev module cannot go to standard output, where it has no location", async () => {
  expect(await project(tree).fails("in", "--dev", "-o", "-")).toContain("relative to its file");
});

test("warns when embed-assets will not resolve", async () => {
  expect((await project(tree).ok("in", "--dev")).stderr).toMatch(/warning: .*does not resolve/);
});

test.each(["in", "in/a"])("a dev module of %s that was moved away says so", async (input) => {
  const p = project({ "in/a": "", "far/away/": "" }).linkPackage();
  await p.ok(input, "--dev", "-o", "dev.mjs");
  fs.renameSync(p.at("dev.mjs"), p.at("far/away/dev.mjs"));
  const script =
    'import("./far/away/dev.mjs").then((it) => it.assets.readdir("/")).catch((it) => console.log(it.message))';
  expect(p.must(process.execPath, ["-e", script])).toMatch(/dev module.*far\/away\/in/);
});

test("a dev module that tsc has compiled reads the files that lie beside it", async () => {
  const p = project({
    "package.json": "{}",
    "tsconfig.json": '{ "compilerOptions": { "module": "commonjs" } }',
    "src/views/a": "the source",
    "dist/views/a": "the copy",
  }).linkPackage();
  await p.ok("src/views", "--dev", "-o", "src/dev.ts");
  p.write({
    "dist/dev.js": transformSync(p.read("src/dev.ts"), { loader: "ts", format: "cjs" }).code,
  });
  const read = () =>
    p.must(process.execPath, ["-p", 'require("./dist/dev.js").assets.get("a").text()']);
  expect(read()).toBe("the copy\n");
  p.remove("dist/views");
  expect(read()).toBe("the source\n");
});
