// The plugin tests that need a browser, webpack, the newest Node or half a minute. This suite also
// runs test/plugins, with every bundler.
import { describe, expect, test } from "vitest";
import { bundlers, main, target, withScript } from "../plugins/bundlers.js";
import { embedded, json, run, site, withEsbuild } from "../plugins/one-shot.js";
import { somePolls } from "../support/polls.js";
import { eventually, link, project, repo, startProcess } from "../support/project.js";
import { launchChromium, modules, quietEnv, tools, withPackages } from "./tools.js";

test("Vite's dev server shows an edit, an error and its repair in Chromium", async () => {
  const p = withPackages(
    project({
      "in/a.txt": "a",
      "index.html": '<!doctype html><main></main><script type="module" src="/main.mjs"></script>',
      "main.mjs": main.replace("console.log(", 'document.querySelector("main").append('),
      "vite.config.mjs": `import embed from "embed-assets/vite"; export default { plugins: [embed(${JSON.stringify(target)})] };`,
    }),
  );
  const child = startProcess(
    tools.node,
    [`${modules}/vite/bin/vite.js`, "--host", "127.0.0.1", "--port", "0"],
    { cwd: p.dir, env: { ...quietEnv, NO_COLOR: "1" } },
  );
  await eventually(() => child.output).toMatch(/127\.0\.0\.1:\d+/);
  const page = await (await launchChromium()).newPage();
  let loads = 0;
  page.on("load", () => loads++);
  await page.goto(`http://${/127\.0\.0\.1:\d+/.exec(child.output)[0]}`);
  const shows = (text) => eventually(() => page.textContent("main").catch(() => "")).toBe(text);
  await shows("a");
  p.write({ "in/a.txt": "edited" });
  await shows("edited");
  p.write({ "in/a.txt": "later" });
  await shows("later");
  await eventually(() => loads).toBeGreaterThanOrEqual(3);
  // A needless reload would come with the plugin's next poll.
  await somePolls();
  expect(loads).toBe(3);

  p.write({ "in/bad": link("nowhere") });
  await page.getByText("is a broken link").waitFor();
  p.remove("in/bad");
  await page.locator("vite-error-overlay").waitFor({ state: "detached" });

  p.edit("vite.config.mjs", (text) => `${text}\n`);
  await eventually(() => child.output).toContain("server restarted");
  p.write({ "in/b.txt": "b" });
  await eventually(() => p.read(target.out)).toContain("/b.txt");
});

test("each plugin has its bundler's type", () => {
  const p = withPackages(
    project({
      "package.json": '{"type":"module"}',
      "types/node": link(`${repo}/node_modules/@types/node`),
    }),
  );
  const pairs = [
    ["vite", "vite", "Plugin"],
    ["rollup", "rollup", "Plugin"],
    ["rollup", "rolldown", "Plugin"],
    ["webpack", "webpack", "WebpackPluginInstance"],
    ["webpack", "@rspack/core", "RspackPluginInstance"],
    ["esbuild", "esbuild", "Plugin"],
  ];
  const lines = pairs.map(
    ([ours, theirs, type], i) =>
      `import embed${i} from "embed-assets/${ours}"; export const it${i}: import("${theirs}").${type} = embed${i}({ input: "in", after: true });`,
  );
  p.write({ "use.ts": lines.join("\n") });
  const flags =
    "--strict --noEmit --skipLibCheck --module nodenext --typeRoots types --types node use.ts";
  expect(
    p.must(process.execPath, [`${repo}/node_modules/typescript-5.8/bin/tsc`, ...flags.split(" ")]),
  ).toBe("");
});

describe("a script that goes on after its build", () => {
  test("fails, and does not hang, on a hook that never resolves, beside a timer", async () => {
    const p = withEsbuild(
      'await bundle({ after: true }); fs.writeFileSync("dist/b.js", ""); process.exit(0);',
    ).write({
      "embed-assets.config.mjs": `setInterval(() => {}, 1000); export default { input: "dist", out: "site.gen.mjs",
        transform: (it) => (it.path === "/b.js" ? new Promise(() => {}) : undefined) };`,
    });
    expect(run(p, {})).toEqual({
      status: 1,
      output: expect.stringContaining("did not finish within 30 seconds"),
    });
    expect(await embedded(p)).toEqual(["a.js"]);
  });

  test("is not started again if it is a single executable", async () => {
    const p = withEsbuild("").write({
      "sea.json": json({
        main: "main.cjs",
        output: "builder",
        disableExperimentalSEAWarning: true,
      }),
      "main.cjs": `const fs = require("node:fs");
        fs.appendFileSync("starts.txt", "started\\n");
        if (fs.readFileSync("starts.txt", "utf8") !== "started\\n") process.exit(0);
        const load = require("node:module").createRequire(process.cwd() + "/");
        const plugins = [load("embed-assets/esbuild").default(${json(site)})];
        load("esbuild").build({ entryPoints: ["in/a.txt"], loader: { ".txt": "text" }, outdir: "dist", plugins })
          .then(() => fs.writeFileSync("dist/b.js", ""));`,
    });
    p.must(tools.node, ["--build-sea", "sea.json"]);
    p.must(p.at("builder"), []);
    expect(p.read("starts.txt")).toBe("started\n");
    expect(await embedded(p)).toEqual(["a.js", "b.js"]);
  });
});

describe.each(["webpack", "@rspack/core"])("an array of configs in %s", (name) => {
  const prepare = (input, second) =>
    withScript(
      bundlers.webpack,
      `import bundle from "${name}";
      const plugin = embed({ input: "${input}", out: "site.gen.mjs", after: true });
      const config = (name) => ({ name, mode: "none", entry: "./main.mjs", output: { filename: name + "/out.js" } });
      const configs = [{ ...config("one"), plugins: [plugin] }, { ...config("two"), dependencies: ["one"], plugins: [${second}] }];
      bundle(configs, (error, { stats }) => done(stats.flatMap((it) => it.compilation.errors.map((it) => it.message))));`,
      { "main.mjs": "" },
    );

  test("that share the plugin waits for the last", async () => {
    const p = prepare("dist/two", "plugin");
    expect(run(p, {})).toEqual({ status: 0, output: "built\n" });
    await p.ok("dist/two", "-o", site.out, "--check");
  });

  test("with the plugin in the first embeds the files of both", async () => {
    const p = prepare("dist", "");
    expect(run(p, {}).status).toBe(0);
    expect(await embedded(p)).toEqual(["one", "two"]);
  });
});

describe.each(["webpack", "@rspack/core"])("a second config in %s imports the module", (name) => {
  const copyIn = (hook) =>
    `{ apply: (it) => it.hooks.${hook}.tap("copy", () => fs.cpSync("dist/js", "copy", { recursive: true })) }`;

  test.each([
    ["a glob", "dist/**/client.js", "{ apply() {} }"],
    ["a folder that a plugin fills as it emits", "copy", copyIn("afterEmit")],
    ["a folder that a plugin fills when it is done", "copy", copyIn("done")],
  ])("of %s", (_, input, other) => {
    const p = withScript(
      bundlers.webpack,
      `import bundle from "${name}";
      const plugin = embed(${json({ ...site, input })});
      const output = (dir, filename) => ({ path: process.cwd() + dir, filename });
      bundle([
        { name: "client", mode: "none", entry: "./main.mjs", output: output("/dist/js", "client.js"), plugins: [${other}, plugin] },
        { dependencies: ["client"], mode: "none", entry: "./server.mjs", output: output("/server", "out.cjs"), plugins: [plugin] },
      ], (error, { stats }) => done(stats.flatMap((it) => it.compilation.errors.map((it) => it.message))));`,
      {
        "server.mjs":
          'import site from "./site.gen.mjs"; console.log(site.readFile(site.glob("**/*.js")[0], "utf8"));',
      },
    );
    for (const text of ["first client", "second client"]) {
      p.write({ "main.mjs": `console.log("${text}");` });
      expect(run(p, {})).toEqual({ status: 0, output: "built\n" });
      expect(p.must(process.execPath, ["server/out.cjs"])).toContain(text);
    }
  });
});

test.each([
  ["Bun", ['outdir: "dist", ', ""]],
  [
    "webpack",
    ["function finish", 'compiler.outputFileSystem = (await import("memfs")).fs; function finish'],
  ],
])("a build that %s keeps in memory succeeds in a fresh clone", (name, [from, to]) => {
  const bundler = bundlers[name];
  const script = `const plugins = [embed(${json([target, site])})]; ${bundler.setup} ${bundler.build}`;
  const p = withScript(bundler, script.replace(from, to), {
    "node_modules/memfs": link(`${repo}/node_modules/memfs`),
  });
  expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
  expect(p.list()).not.toContain("dist");
});
