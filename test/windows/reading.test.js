// ls, extract, and what a program does with a module.
import { generate } from "embed-assets";
import { fromFiles } from "embed-assets/fs";
import { describe, expect, test } from "vitest";
import { request } from "../support/http.js";
import { eventually, noise, prose } from "../support/project.js";
import { hostProject, isWindows } from "./host.js";

const files = { "a/b.txt": "b", "caf\u00e9.txt": prose(), "c.bin": noise(99) };

/** A project with `a.mjs`. Its files never touch the disk, so they can have any names. */
async function withModule(contents = files) {
  const p = hostProject();
  await generate({ input: fromFiles(contents), out: p.at("a.mjs"), dot: true, node: true });
  return p;
}
const inProgram = (p, body) =>
  p.host.evaluate(
    `const { assets, toDirectory, toNodeFs } = await import("./a.mjs");
    const errorOf = (action) => { try { action(); } catch ({ code, message }) { return { code, message }; } };
    ${body}`,
  );
const latin1 = Object.fromEntries(
  Object.entries(files).map(([name, it]) => [name, Buffer.from(it).toString("latin1")]),
);
const reservedNames = [
  "a?.txt",
  "..\\up",
  "C:x",
  "a:stream",
  "nul.txt",
  "nul .txt",
  "COM\u00b9",
  "conin$",
  "dot.",
  ".. ",
  "a\tb",
];
const caseClash = { "README.md": "1", "readme.md": "2" };

describe("ls", () => {
  test.each([[[]], [["--json"]], [["--tree"]], [["--grep", "number 7"]], [["a/*"]]])(
    "%j prints what it does elsewhere",
    async (flags) => {
      const p = await withModule();
      const { stdout } = await p.host.ok("ls", p.host.at("a.mjs"), ...flags);
      expect(stdout).toContain(".txt");
      expect(stdout).toBe((await p.ok("ls", "a.mjs", ...flags)).stdout);
    },
  );

  test.runIf(isWindows)("takes backslashes in a pattern and in the path of a page", async () => {
    const p = await withModule();
    expect(await p.host.report("ls", ".\\a.mjs", "a\\*.txt")).toMatchObject([{ path: "/a/b.txt" }]);
    await p.host.ok("ls", "a.mjs", "--html", "report\\map.html");
    expect(p.read("report/map.html")).toContain("b.txt");
  });
});

describe("extract", () => {
  test("writes every file, and replaces them only with --force", async () => {
    const p = await withModule();
    await p.host.ok("extract", "a.mjs", "back");
    p.write({ "back/a/b.txt": "edited" });
    expect(await p.host.fails("extract", "a.mjs", "back")).toContain("--force");
    await p.host.ok("extract", "a.mjs", "back", "--force");
    expect(p.snapshot("back")).toEqual(latin1);
  });

  test.runIf(isWindows).each(reservedNames)("refuses the name %j", async (name) => {
    const p = await withModule({ a: "", [name]: "" });
    expect(await p.host.fails("extract", "a.mjs", "back")).toContain("not a safe file name");
    expect(p.list()).toEqual(["a.d.mts", "a.mjs"]);
  });

  test("refuses names that differ only in case", async () => {
    const p = await withModule(caseClash);
    expect(await p.host.fails("extract", "a.mjs", "back")).toMatch(/README\.md.*readme\.md.*case/);
    expect(p.list()).toEqual(["a.d.mts", "a.mjs"]);
  });
});

test.runIf(isWindows)("a path from path.join is ENOENT, with a hint about slashes", async () => {
  const read = 'return errorOf(() => assets.readFile(path.join("a", "b.txt")))';
  expect(await inProgram(await withModule(), read)).toEqual({
    code: "ENOENT",
    message: expect.stringContaining("forward slash"),
  });
});

test("a dev module serves edits as they are made, and passes the checker", async () => {
  const p = hostProject({ "in/a/b.txt": "first", "secret.txt": "secret" });
  await p.host.ok("in", "--dev", "--http", "--node", "-o", "a.mjs");
  const server = p.host.startScript(`
    import { createServer } from "node:http";
    import { checkFileSystem } from "embed-assets/testing";
    import { assets, createMiddleware } from "./a.mjs";
    checkFileSystem(assets);
    const server = createServer(createMiddleware(assets));
    server.listen(0, "127.0.0.1", () => console.log(String(server.address().port)));`);
  await eventually(server.output).toMatch(/^\d+\n/);
  const get = (url) => request(Number.parseInt(server.output(), 10), url);

  expect((await get("/a/b.txt")).text).toBe("first");
  p.write({ "in/a/b.txt": "edited", "in/a/new.txt": "new" });
  expect((await get("/a/b.txt")).text).toBe("edited");
  expect((await get("/a/new.txt")).text).toBe("new");
  expect((await get("/..%5Csecret.txt")).status).toBeOneOf([400, 404]);
  await server.stop();
});

test("toNodeFs takes the paths that the system's path and url modules make", async () => {
  const results = await inProgram(
    await withModule(),
    `const nodeFs = toNodeFs(assets);
    const { pathToFileURL } = await import("node:url");
    const absolute = path.resolve("/a/b.txt");
    const paths = [path.join("a", "b.txt"), path.join("/", "a", "b.txt"), absolute, path.toNamespacedPath(absolute), pathToFileURL(absolute)];
    const listed = nodeFs.readdirSync(path.resolve("/"), { recursive: true, withFileTypes: true });
    return {
      texts: paths.map((it) => nodeFs.readFileSync(it, "utf8")),
      streamed: String(await nodeFs.createReadStream(absolute).toArray()),
      real: nodeFs.readFileSync(nodeFs.realpathSync(absolute), "utf8"),
      listed: listed.filter((it) => nodeFs.existsSync(path.join(it.parentPath, it.name))).length,
      missing: errorOf(() => nodeFs.statSync(path.resolve("/none"))).code,
    };`,
  );
  expect(results).toEqual({
    texts: ["b", "b", "b", "b", "b"],
    streamed: "b",
    real: "b",
    listed: 4,
    missing: "ENOENT",
  });
});

describe("toDirectory", () => {
  const copy = 'return toDirectory(assets, { cacheDir: "cache" })';
  const refusal = 'return errorOf(() => toDirectory(assets, { cacheDir: "cache" }))?.message';

  test("copies into the user's cache", async () => {
    const p = await withModule();
    const variable = isWindows ? "LOCALAPPDATA" : "XDG_CACHE_HOME";
    const dir = await inProgram(
      p,
      `process.env.${variable} = path.resolve("local"); return toDirectory(assets)`,
    );
    const name = `local/embed-assets/${p.list(`local/embed-assets`)}`;
    expect([dir, p.snapshot(name)]).toEqual([p.host.at(name), latin1]);
  });

  test("gives racing programs one whole copy, and puts back what is missing", async () => {
    const p = await withModule();
    const dirs = await Promise.all([1, 2, 3, 4].map(() => inProgram(p, copy)));
    const name = `cache/${p.list("cache")}`;
    expect([...new Set(dirs)]).toEqual([p.host.at(name)]);
    p.remove(`${name}/a`);
    await inProgram(p, copy);
    expect(p.snapshot(name)).toEqual(latin1);
  });

  test("names files that differ only in case", async () => {
    const p = await withModule(caseClash);
    expect(await inProgram(p, refusal)).toMatch(/^(?=.*README\.md)(?=.*readme\.md).*case/);
    expect(p.snapshot("cache")).toEqual({});
  });

  test.runIf(isWindows).each(reservedNames)("names the reserved name %j", async (name) => {
    const message = await inProgram(await withModule({ [name]: "" }), refusal);
    expect(message).toContain("not a safe file name");
    expect(message).toContain(name.replace(/[\t\\].*/, ""));
  });
});
