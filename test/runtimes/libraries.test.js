// Other people's libraries read the embedded files: unmodified, bundled, and with the source deleted.
import { spawn } from "node:child_process";
import fs from "node:fs";
import { promisify } from "node:util";
import { fromNodeFs } from "embed-assets/fs";
import ssh2 from "ssh2";
import { beforeAll, describe, expect, test } from "vitest";
import { snippets, withChecks } from "../support/docs.js";
import { caseTree } from "../support/node-fs-cases.js";
import { expectBytes, filesOf, link, noise, onCleanUp, project, repo } from "../support/project.js";
import { modules, quietEnv, tools, withPackages } from "./tools.js";

const tree = {
  "in/views/page.ejs": '<%- include("parts/title") %>!',
  "in/views/parts/title.ejs": "<h1><%= title %></h1>",
  "in/views/page.njk": '{% include "parts/title.njk" %}!',
  "in/views/parts/title.njk": "<h1>{{ title }}</h1>",
  "in/views/page.hbs": "{{> title}}!",
  "in/views/parts/title.hbs": "<h1>{{title}}</h1>",
  "in/locales/de/translation.json": '{ "hello": "Hallo" }',
  "in/proto/api.proto":
    'syntax = "proto3"; import "types/note.proto"; service Notes { rpc Get (Note) returns (Note); }',
  "in/proto/types/note.proto": 'syntax = "proto3"; message Note { string text = 1; }',
  "in/drizzle/meta/_journal.json":
    '{ "entries": [{ "idx": 0, "when": 1, "tag": "0000_notes", "breakpoints": true }] }',
  "in/drizzle/0000_notes.sql":
    "CREATE TABLE notes (text);\n--> statement-breakpoint\nINSERT INTO notes VALUES ('drizzle');",
  "in/kysely/001-notes.mjs":
    'export const up = (db) => db.schema.createTable("notes").addColumn("text", "text").execute();',
};
const prelude = `
  import assert from "node:assert/strict";
  import { assets, toDirectory, toNodeFs } from "./assets.gen.mjs";`;
const found = '["views/page.ejs", "views/parts/title.ejs"]';

/** The docs' recipes are run as they stand. These cover the other forms and libraries. */
const programs = {
  "fast-glob": `
    import fg from "fast-glob";
    const options = { fs: toNodeFs(assets), cwd: "/" };
    assert.deepEqual(fg.sync("**/*.ejs", options), ${found});
    assert.deepEqual(await fg.stream("**/*.ejs", options).toArray(), ${found});
    assert.equal((await fg("views/page.ejs", { ...options, stats: true }))[0].stats.size, 30);`,
  glob: `
    import { glob, globSync } from "glob";
    const options = { fs: toNodeFs(assets), cwd: "/views" };
    assert.deepEqual(globSync("**/*.ejs", options).sort(), ["page.ejs", "parts/title.ejs"]);
    assert.deepEqual((await glob("**/*.ejs", { ...options, realpath: true, stat: true })).sort(), ["page.ejs", "parts/title.ejs"]);
    assert.deepEqual((await glob("**/*.ejs", { ...options, platform: "win32", cwd: "C:\\\\views" })).sort(), ["page.ejs", "parts\\\\title.ejs"]);`,
  tinyglobby: `
    import { glob, globSync } from "tinyglobby";
    const options = { fs: toNodeFs(assets), cwd: "/views" };
    assert.deepEqual(globSync("**/*.ejs", options).sort(), ["page.ejs", "parts/title.ejs"]);
    assert.deepEqual((await glob("**/*.ejs", { ...options, absolute: true })).sort(), ${found}.map((it) => "/" + it));`,
  "graceful-fs": `
    import disk from "node:fs";
    import graceful from "graceful-fs";
    graceful.gracefulify(disk);
    const fs = graceful.gracefulify(toNodeFs(assets));
    assert.equal((await fs.createReadStream("/views/page.ejs", { end: 2 }).toArray()).join(""), "<%-");
    await assert.rejects(fs.createReadStream("main.mjs").toArray(), { code: "ENOENT" });
    const refusal = await new Promise((resolve) => fs.createWriteStream("new").on("error", resolve));
    assert.equal(refusal.code, "EROFS");`,
  "Express views": `
    import ejs from "ejs";
    import express from "express";
    const dir = toDirectory(assets);
    const app = express().engine("ejs", ejs.renderFile).set("views", dir + "/views").use(express.static(dir));
    app.get("/by-path", (_, res) => res.sendFile(dir + "/proto/api.proto", (error) => res.end(String(error?.status))));
    app.get("/by-root", (_, res) => res.sendFile("proto/api.proto", { root: dir }));
    const server = app.get("/", (_, res) => res.render("page.ejs", { title: "Hi" })).listen(0, "127.0.0.1");
    await new Promise((resolve) => server.on("listening", resolve));
    const get = async (path) => (await fetch("http://127.0.0.1:" + server.address().port + path)).text();
    assert.equal(await get("/"), "<h1>Hi</h1>!");
    assert.match(await get("/proto/api.proto"), /^syntax/);
    assert.equal(await get("/by-path"), "404");
    assert.match(await get("/by-root"), /^syntax/);
    server.close();`,
};
const recipes = snippets("docs/node.md").filter(
  (it) => it.language === "js" && it.heading !== "toVfs",
);

let source;
beforeAll(async () => {
  source = withPackages(project({ ...tree, "package.json": '{"type":"module"}' }));
  const seed =
    'new (require("node:sqlite").DatabaseSync)("in/seed.db").exec("CREATE TABLE notes (text)")';
  source.must(tools.node, ["-e", seed]);
  await source.ok("in", "--node", "-o", "assets.gen.mjs");
  await source.ok("in", "--node", "-o", "typed.ts");
  source.remove("in");
});

/** Bundles a program into a folder with nothing else in it, and runs it there. */
function runBundled(code, [command, ...flags] = [tools.node]) {
  const alone = project();
  const banner =
    'import { createRequire as create } from "node:module"; const require = create(import.meta.url);';
  source.write({ "main.js": `${code}\nconsole.log("done");` });
  source.must(`${modules}/.bin/esbuild`, [
    "main.js",
    "--bundle",
    "--platform=node",
    "--format=esm",
    `--banner:js=${banner}`,
    `--outfile=${alone.at("main.mjs")}`,
  ]);
  return alone.must(command, [...flags, "main.mjs"], {
    env: { ...quietEnv, XDG_CACHE_HOME: alone.at(".cache") },
  });
}

test.each(Object.entries(programs))("%s", (_, code) => {
  expect(runBundled(prelude + code)).toBe("done\n");
});

test.each(recipes)("the recipe under $heading", ({ code }) => {
  expect(runBundled(withChecks(code))).toMatch(/done\n$/);
});

describe.each([
  ["node 20.16", []],
  ["node", []],
  ["bun", []],
  ["deno", ["run", "--allow-read", "--allow-write", "--allow-env", "--allow-sys"]],
])("on %s", (name, flags) => {
  test("toNodeFs and toDirectory work", () => {
    const code = `
      import disk from "node:fs";
      import { promisify } from "node:util";
      const fs = toNodeFs(assets);
      const text = "<h1><%= title %></h1>", path = "/views/parts/title.ejs";
      assert.ok(Buffer.isBuffer(fs.readFileSync(new URL("file://" + path))));
      assert.equal(await promisify(fs.readFile)(path, "utf8"), text);
      assert.equal((await fs.createReadStream(path, { start: 1, end: 2 }).toArray()).join(""), "h1");
      assert.equal((await (await fs.promises.open(path)).read(Buffer.alloc(4), 0, 4, 0)).buffer.toString(), "<h1>");
      assert.equal(fs.statSync(path, { bigint: true }).size, 21n);
      assert.throws(() => fs.readFileSync("main.mjs"), { code: "ENOENT", errno: -2 });
      assert.throws(() => fs.writeFileSync("new", ""), { code: "EROFS" });
      const reader = (await fs.promises.open(path)).readableWebStream().getReader({ mode: "byob" });
      assert.equal(Buffer.from((await reader.read(new Uint8Array(4))).value).toString(), "<h1>");
      // A killed run's leftover, in the shape that once made Deno ask for --allow-run.
      const leftover = process.env.XDG_CACHE_HOME + "/embed-assets/.partial-0123abcd-1-abcdef";
      disk.mkdirSync(leftover, { recursive: true });
      disk.utimesSync(leftover, 1, 1);
      const dir = toDirectory(assets);
      assert.ok(!disk.existsSync(leftover));
      disk.writeFileSync(dir + "/proto/api.proto", "");
      assert.match(disk.readFileSync(toDirectory(assets) + "/proto/api.proto", "utf8"), /^syntax/);
      assert.deepEqual(disk.readdirSync(dir, { recursive: true }).sort(), fs.readdirSync("/", { recursive: true }).sort());
      disk.rmSync(dir + "/views/parts", { recursive: true });
      assert.equal(disk.readFileSync(toDirectory(assets) + path, "utf8"), text);`;
    expect(runBundled(prelude + programs["fast-glob"] + code, [tools[name], ...flags])).toBe(
      "done\n",
    );
  });
});

test("toVfs mounts on Node 26, with nothing on disk", () => {
  const { code } = snippets("docs/node.md").find((it) => it.heading === "toVfs");
  const more = `
    import assert from "node:assert/strict";
    import disk from "node:fs";
    const mounted = toVfs(assets).mount(), path = mounted + "/views/parts/title.ejs";
    assert.equal(await disk.promises.readFile(path, "utf8"), "<h1><%= title %></h1>");
    assert.equal((await disk.createReadStream(path, { start: 1, end: 2 }).toArray()).join(""), "h1");
    const handle = await disk.promises.open(path);
    assert.equal((await handle.read(Buffer.alloc(4), 0, 4, 0)).buffer.toString(), "<h1>");
    assert.equal((await handle.stat()).size, 21);
    await handle.close();
    const nested = disk.readdirSync(mounted + "/views", { recursive: true, withFileTypes: true });
    assert.ok(nested.some((it) => it.parentPath + "/" + it.name === path && it.isFile()));
    assert.equal(disk.statSync(mounted + "/no", { throwIfNoEntry: false }), undefined);
    assert.equal(typeof (await import(mounted + "/kysely/001-notes.mjs")).up, "function");
    assert.equal(require(mounted + "/locales/de/translation.json").hello, "Hallo");
    assert.throws(() => disk.writeFileSync(path, ""), { code: "EROFS" });
    assert.throws(() => disk.chmodSync(path, 0), { code: "EROFS" });
    assert.deepEqual(disk.readdirSync("."), ["main.mjs"]);`;
  expect(runBundled(withChecks(code) + more, [tools.node, "--experimental-vfs"])).toMatch(
    /done\n$/,
  );
});

describe("gives what the real disk does", () => {
  let p;
  beforeAll(async () => {
    p = project({
      "compare.mjs": `
        import fs from "node:fs";
        import { toVfs } from "embed-assets/node";
        import { runCases } from "${repo}/test/support/node-fs-cases.js";
        import { assets, toNodeFs } from "./out.mjs";
        const only = new RegExp(process.argv[3] ?? "");
        const ours = process.argv[2] ? [fs, toVfs(assets).mount()] : [toNodeFs(assets), ""];
        console.log(JSON.stringify([await runCases(...ours, only), await runCases(fs, process.cwd() + "/in", only)]));`,
    }).linkPackage();
    for (const [name, text] of Object.entries(caseTree)) p.write({ [`in/${name}`]: text });
    await p.embed("in", "--node");
  });

  test.each([
    ["toNodeFs", "node 20.16", ["compare.mjs"]],
    ["toNodeFs", "node", ["compare.mjs"]],
    // Node itself makes a mount's streams, and checks the arguments.
    [
      "toVfs",
      "node",
      ["--experimental-vfs", "compare.mjs", "vfs", "listing|closed handle|web stream|read's"],
    ],
  ])("%s on %s", (_, runtime, args) => {
    const [ours, real] = JSON.parse(p.must(tools[runtime], args));
    expect(real).toHaveProperty(["a recursive listing with types", "value"]);
    expect(ours).toEqual(real);
  });
});

test("toNodeFs fits the libraries' types with no cast", () => {
  source.write({
    "types/node": link(`${repo}/node_modules/@types/node`),
    "use.ts": `
      import { toNodeFs as fromLibrary } from "embed-assets/node";
      import fg from "fast-glob";
      import { glob } from "glob";
      import { FileMigrationProvider } from "kysely";
      import * as path from "node:path";
      import { glob as tiny } from "tinyglobby";
      import { toNodeFs as declared } from "./assets.gen.mjs";
      import { assets, toNodeFs } from "./typed.js";
      for (const fs of [toNodeFs(assets), declared(assets), fromLibrary(assets)]) {
        fg("*", { fs }), glob("*", { fs }), tiny("*", { fs });
        new FileMigrationProvider({ fs: fs.promises, path, migrationFolder: "/" });
        // @ts-expect-error
        const bytes: Buffer = fs.readFileSync("a", "utf8");
      }`,
  });
  const flags =
    "--strict --noEmit --skipLibCheck --module nodenext --typeRoots types --types node use.ts";
  expect(
    source.must(process.execPath, [
      `${repo}/node_modules/typescript-5.8/bin/tsc`,
      ...flags.split(" "),
    ]),
  ).toBe("");
});

test("fromNodeFs reads over SFTP, from OpenSSH's server", async () => {
  const places = ["/usr/lib/openssh", "/usr/libexec", "/usr/libexec/openssh", "/usr/lib/ssh"];
  const program = places.map((dir) => `${dir}/sftp-server`).find((file) => fs.existsSync(file));
  if (!program) throw new Error("Install OpenSSH's sftp-server.");
  const remote = project({ "a.bin": noise(2e5), "d/b.txt": "b" });
  fs.utimesSync(remote.at("d/b.txt"), 7, 7);

  const server = new ssh2.Server(
    { hostKeys: [ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256 }).private] },
    (client) => {
      client.on("authentication", (request) => request.accept());
      client.on("session", (accept) =>
        accept().on("subsystem", (start) => {
          const child = spawn(program, ["-R"]);
          onCleanUp(() => child.kill());
          child.stdout.pipe(start()).pipe(child.stdin);
        }),
      );
    },
  );
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const client = new ssh2.Client().connect({
    host: "127.0.0.1",
    port: server.address().port,
    username: "test",
  });
  onCleanUp(() => client.end() && server.close());
  await new Promise((resolve) => client.on("ready", resolve));
  const sftp = await promisify(client.sftp).call(client);
  const call = (method, path) => promisify(sftp[method]).call(sftp, path);

  const read = await fromNodeFs(
    {
      readdir: async (path) => (await call("readdir", path)).map((it) => it.filename),
      stat: (path) => call("stat", path),
      readFile: (path) => call("readFile", path),
    },
    remote.dir,
  );
  expect(filesOf(read)).toEqual(["/a.bin", "/d/b.txt"]);
  expectBytes(read.readFile("a.bin"), noise(2e5));
  expect(read.stat("d/b.txt").mtime).toEqual(new Date(7000));
});
