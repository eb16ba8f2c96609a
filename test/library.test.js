import { defineConfig, EmbedAssetsError, generate } from "embed-assets";
import { extract, filter, fromDirectory, fromFiles, mount, overlay } from "embed-assets/fs";
import { checkFileSystem, withFaults } from "embed-assets/testing";
import { memfs } from "memfs";
import { describe, expect, test } from "vitest";
import { filesOf, project, prose } from "./support/project.js";

async function embed(options) {
  const p = project();
  await generate({ out: p.at("out.mjs"), ...options });
  return (await p.load("out.mjs")).default;
}

describe("generate", () => {
  test("resolves to what --json prints, and prints nothing", async () => {
    const p = project({ "in/a": prose(), "in/.b": "" }).linkPackage();
    const script = `
      import { generate } from "embed-assets";
      const report = await generate({ input: "in", verbose: true, json: true, dryRun: true });
      await generate({ input: "nope" }).catch(() => {});
      console.log(JSON.stringify(report));`;
    const { stdout, stderr, status } = p.exec(process.execPath, [
      "--input-type=module",
      "-e",
      script,
    ]);
    expect([JSON.parse(stdout), stderr, status]).toEqual([
      await p.report("in", "--dry-run"),
      "",
      0,
    ]);
  });

  test.each([
    [undefined, "OPTION"],
    [{ input: "x", levl: 1 }, "OPTION"],
    [{ input: "x", out: "-" }, "OPTION"],
    [{ input: fromFiles({ a: "" }), dev: true }, "OPTION"],
    [{ input: "no such directory" }, "INPUT"],
    [{ input: fromFiles({ a: "" }), maxSize: 1, dryRun: true }, "LIMIT"],
  ])("rejects %j with a typed error", async (options, code) => {
    const error = await generate(options).catch((it) => it);
    expect(error).toBeInstanceOf(EmbedAssetsError);
    expect(error.code).toBe(code);
  });

  test("a filesystem gives the module that its directory gives", async () => {
    const files = { "a/b.txt": prose(), ".env": "", "c.map": "" };
    const p = project(files);
    const inputs = [p.dir, fromFiles(files), fromDirectory(p.dir), await embed({ input: p.dir })];
    const texts = new Set();
    for (const input of inputs) {
      const chunks = [];
      await generate(defineConfig({ input, exclude: "*.map", out: "-" }), {
        write: (it) => void chunks.push(it),
      });
      texts.add(Buffer.concat(chunks).toString());
    }
    expect([...texts]).toEqual([expect.stringContaining('"/a/b.txt"')]);
  });

  test.each([false, true])(
    "a view of the output's directory does not embed the output (split: %s)",
    async (split) => {
      const p = project({ "a.txt": prose() });
      const options = { input: overlay(fromDirectory(p.dir)), out: p.at("gen/out.mjs"), split };
      await generate(options);
      expect((await generate(options)).status).toBe("unchanged");
    },
  );

  test.each(["read", "readdir", "stat"])("a failing %s is a clean failure", async (operation) => {
    const p = project();
    const input = fromFiles({ "d/a": prose("a"), "d/b": prose("b") });
    await generate({ input, out: p.at("out.ts") });
    const before = p.snapshot();
    const failing = generate({
      input: withFaults(input, { operation }),
      out: p.at("out.ts"),
      http: true,
    });
    await expect(failing).rejects.toMatchObject({ code: "INPUT", cause: { code: "EIO" } });
    expect(p.snapshot()).toEqual(before);
  });
});

describe("hooks", () => {
  const input = fromFiles({ "src/a.js": "let a", "src/b.bin": Uint8Array.of(255) });

  test("transform runs first, and rename sees its result", async () => {
    const assets = await embed({
      input,
      transform: async (file) => (file.path.endsWith(".js") ? file.text().repeat(2) : undefined),
      rename: ({ path, sha256 }) =>
        path.replace("/src", "").replace(".js", `.${sha256.slice(0, 8)}.css`),
    });
    const [renamed, other] = filesOf(assets);
    expect(assets.readFile(renamed, "utf8")).toBe("let alet a");
    expect(renamed).toBe(`/a.${assets.stat(renamed).sha256.slice(0, 8)}.css`);
    expect(assets.stat(renamed).contentType).toContain("text/css");
    expect(assets.readFile(other)).toEqual(Uint8Array.of(255));
  });

  test.each([
    [{ transform: (file) => file.text() }, "HOOK", 'transform failed on "/src/b.bin"'],
    [{ transform: () => ({ code: "" }) }, "HOOK", "must return text, bytes or undefined"],
    [{ rename: () => Promise.reject(new Error("no")) }, "HOOK", 'rename failed on "/src/a.js": no'],
    [{ rename: () => "../up" }, "HOOK", "must return a file path"],
    [{ rename: () => "same" }, "INPUT", '"/src/a.js" and "/src/b.bin"'],
  ])("a bad hook names the file (%#)", async (hooks, code, message) => {
    await expect(embed({ input, ...hooks })).rejects.toMatchObject({
      code,
      message: expect.stringContaining(message),
    });
  });
});

describe("filesystems", () => {
  const base = fromFiles({ "a/x": prose("base"), "a/y": "y", b: "file", "c/z": "z" });

  test("every one passes the checker", async () => {
    const disk = fromDirectory(project({ "a/x": prose(), "e/.keep": "" }).dir, {
      mtime: "preserve",
    });
    const embedded = await embed({ input: base, brotli: true });
    const composed = overlay(
      disk,
      mount(
        "a/deep",
        filter(embedded, (it) => it.name !== "y"),
      ),
      base,
    );
    for (const fs of [
      fromFiles({}),
      overlay(),
      base,
      disk,
      embedded,
      composed,
      composed.sub("a"),
      withFaults(composed),
    ]) {
      expect(() => checkFileSystem(fs)).not.toThrow();
    }
  });

  test("fromFiles copies its contents and refuses contradictions", () => {
    const bytes = Uint8Array.of(1);
    const fs = fromFiles({ a: bytes });
    bytes[0] = 2;
    expect(fs.readFile("a")).toEqual(Uint8Array.of(1));
    expect(() => fromFiles({ "a/b": "", a: "" })).toThrow("both a file and a directory");
    expect(() => fromFiles({ a: "", "./a": "" })).toThrow("twice");
    expect(() => fromFiles({ a: 1 })).toThrow("string or a Uint8Array");
  });

  test("arguments that would be ignored are refused", async () => {
    expect(() => fromFiles(new Map([["a", ""]]))).toThrow("wrong arguments");
    expect(() => filter(base, async () => false).readdir("/")).toThrow("synchronous");
    expect(() => base.readdir("/", { recursive: true })).toThrow("use walk");
    expect(() => extract(base, "/", { ...memfs(), overwrite: true })).toThrow("is unknown");
    await expect(generate({ input: base, mount: new Map() })).rejects.toThrow("not this Map");
    await expect(generate({ input: base }, { worker: 0 })).rejects.toThrow('"workers"');
  });

  test("fromDirectory checks its arguments", () => {
    const p = project({ file: "" });
    expect(() => fromDirectory(p.at("nope"))).toThrow("ENOENT");
    expect(() => fromDirectory(p.at("file"))).toThrow("ENOTDIR");
    expect(() => fromDirectory(p.dir, { exlude: "x" })).toThrow('Did you mean "exclude"');
  });

  test("in an overlay the first layer wins, listings merge, and changes show at once", () => {
    const p = project({ "b/inner": "dir", c: "file" });
    const fs = overlay(fromDirectory(p.dir), base);
    const view = fs.sub("a");
    expect(filesOf(fs)).toEqual(["/a/x", "/a/y", "/b/inner", "/c"]);
    expect(() => fs.stat("c/z")).toThrow("ENOTDIR");
    p.write({ "a/x": "disk", "a/w": "" });
    expect([view.readFile("x", "utf8"), view.gzipBytes("x")]).toEqual(["disk", undefined]);
    expect(view.readdir("/")).toEqual(["w", "x", "y"]);
    p.remove("a");
    expect(view.readFile("x", "utf8")).toBe(prose("base"));
  });

  test("an overlay does not mistake a failing layer for a miss", () => {
    const fs = overlay(withFaults(base, { path: "b", code: "EACCES" }), base);
    expect(() => fs.readFile("b")).toThrow("EACCES");
  });

  test("mount moves, and filter hides a refused directory whole", () => {
    expect(filesOf(mount("/m/n", base.sub("c")))).toEqual(["/m/n/z"]);
    const fs = filter(base, ({ path }) => path !== "/a");
    expect([filesOf(fs), fs.exists("a/x")]).toEqual([["/b", "/c/z"], false]);
    expect(() => mount(base, "m")).toThrow("mount(dir, filesystem)");
  });

  test("extract makes a writable copy in memfs", () => {
    const { fs } = memfs();
    expect(extract(base, "/copy", { fs })).toEqual(filesOf(base));
    fs.appendFileSync("/copy/b", "!");
    expect([fs.readFileSync("/copy/b", "utf8"), base.readFile("b", "utf8")]).toEqual([
      "file!",
      "file",
    ]);
    extract(base, "/copy", { fs, force: true });
    expect(fs.readFileSync("/copy/b", "utf8")).toBe("file");
  });

  test("extract refuses a filesystem whose paths lead out", () => {
    const { fs, vol } = memfs();
    const escaping = { ...base, walk: () => [{ ...base.stat("b"), path: "/../b" }] };
    expect(() => extract(escaping, "/copy", { fs })).toThrow("not a safe file name");
    expect(vol.toJSON()).toEqual({});
  });
});
