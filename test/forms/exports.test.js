import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { bin, project, prose } from "../support/project.js";

test("CommonJS works through require and import", async () => {
  const p = project({ "in/a": prose() });
  await p.ok("in", "-o", "new/folder/a.cjs", "--name", "files", "--http");
  expect(p.list("new/folder")).toEqual(["a.cjs", "a.d.cts"]);
  const exported = createRequire(p.at("x.js"))("./new/folder/a.cjs");
  expect(exported.files.readFile("a", "utf8")).toBe(prose());
  expect(exported.default).toBe(exported.files);
  const script =
    'import { files, createHandler } from "./new/folder/a.cjs"; console.log(files.exists("a"))';
  expect(p.must(process.execPath, ["--input-type=module", "-e", script])).toBe("true\n");
});

test.each(["entries", "Map", "fail", "donn\u00e9es"])(
  "--name %s collides with nothing",
  async (name) => {
    const p = project({ "in/a": prose() });
    await p.ok("in", "-o", "out.mjs", "--name", name);
    const module = await p.load("out.mjs");
    expect(Object.keys(module).sort()).toEqual([name, "default"].sort());
    expect(module[name].readFile("a", "utf8")).toBe(prose());
  },
);

test("- prints the module and leaves no file", async () => {
  const p = project({ "in/a": prose(), "tmp/": "" });
  const printed = p.must(process.execPath, [bin, "in", "-o", "-"], {
    env: { TMPDIR: p.at("tmp") },
  });
  expect([p.list(), p.list("tmp")]).toEqual([["in", "tmp"], []]);
  await p.ok("in");
  expect(printed).toBe(p.read("assets.gen.ts"));
});

test("a .js module in a CommonJS package warns", async () => {
  const p = project({ "in/a": "", "package.json": '{"type":"commonjs"}' });
  expect((await p.ok("in", "-o", "src/a.js")).stderr).toMatch(/warning: .*\.mjs or \.cjs/);
});

test("importing decodes nothing, and only reading inflates", async () => {
  const p = project({ "in/a": prose("large enough for zlib", 999) });
  await p.ok("in", "-o", "out.mjs");
  const script = `
      const calls = [];
      Uint8Array.fromBase64 = (text) => (calls.push("decode"), new Uint8Array(Buffer.from(text, "base64")));
      process.getBuiltinModule = () => void calls.push("inflate");
      const { assets } = await import("./out.mjs");
      assets.stat("a"), assets.readdir("/"), assets.exists("a"), assets.open("a").seek(0, "end");
      calls.push("|"), assets.gzipBytes("a"), calls.push("|"), assets.readFile("a");
      console.log(calls.join(" "));`;
  expect(p.must(process.execPath, ["--input-type=module", "-e", script])).toBe(
    "| decode | decode inflate\n",
  );
});

test.each([[[]], [["--split"]], [["--solid"]]])(
  "two comments set the files apart %j",
  async (flags) => {
    const p = project({ "in/a.txt": "a" });
    await p.ok("in", ...flags);
    const [head, files, runtime, ...more] = p.read("assets.gen.ts").split(/^\/\/ Your files.*/m);
    expect([head, files, runtime].map((it) => it.includes("/a.txt"))).toEqual([false, true, false]);
    expect([files.includes("function "), runtime.includes("function "), more]).toEqual([
      false,
      true,
      [],
    ]);
    expect(p.read("assets.gen.ts")).toMatch(/^\/\/ Your files\..*checksums/m);
  },
);
