// Each plugin in its real bundler, which runs as a process of its own in the project's folder.
import { describe, expect, test } from "vitest";
import { eventually, link, project, repo, startProcess } from "../support/project.js";
import { launchChromium, modules, quietEnv, tools, withPackages } from "./tools.js";

const watchLikeRollup = `
  let failure;
  watch(config).on("event", (event) => {
    if (event.code === "ERROR") failure = event.error;
    if (event.code === "END") { done(failure ? [failure.message] : []); failure = undefined; }
  });`;
const likeRollup = (name) => ({
  plugin: "rollup",
  setup: `import { ${name} as bundle, watch } from "${name}";
    const config = { input: "main.mjs", plugins, output: { file: "dist/out.mjs" }, onwarn: (it) => warn(it.message) };`,
  build:
    "await bundle(config).then((it) => it.write(config.output)).then(() => done([]), (it) => done([it.message]));",
  watch: watchLikeRollup,
});
const likeWebpack = (name) => ({
  plugin: "webpack",
  setup: `import bundle from "${name}";
    const compiler = bundle({ mode: "none", entry: "./main.mjs", plugins, output: { filename: "out.mjs" } });
    function finish(error, { compilation }) {
      for (const it of compilation.warnings) warn(it.message);
      done(compilation.errors.map((it) => it.message));
    }`,
  build: "compiler.run(finish);",
  watch: "compiler.watch({}, finish);",
});
const bundlers = {
  Rollup: likeRollup("rollup"),
  Rolldown: likeRollup("rolldown"),
  webpack: likeWebpack("webpack"),
  Rspack: likeWebpack("@rspack/core"),
  Vite: {
    plugin: "vite",
    setup: `import { build, createLogger } from "vite";
      const customLogger = { ...createLogger("silent"), warn };
      const options = { modulePreload: false, rolldownOptions: { input: "main.mjs", output: { entryFileNames: "out.mjs" } } };
      const config = { configFile: false, logLevel: "warn", customLogger, plugins, build: options };`,
    build: "await build(config).then(() => done([]), (it) => done([it.message]));",
    watch: `const watcher = await build({ ...config, build: { ...options, watch: {} } }), watch = () => watcher; ${watchLikeRollup}`,
  },
  esbuild: {
    plugin: "esbuild",
    setup: `import { build, context } from "esbuild";
      function finish({ errors, warnings }) {
        for (const it of warnings) warn(it.text);
        done(errors.map((it) => it.text));
      }
      const config = { entryPoints: ["main.mjs"], bundle: true, outfile: "dist/out.mjs", logLevel: "silent", plugins };`,
    build: "await build(config).then(finish, finish);",
    watch:
      'plugins.push({ name: "end", setup: (it) => it.onEnd(finish) }); await (await context(config)).watch();',
  },
  Bun: {
    plugin: "esbuild",
    command: tools.bun,
    setup: "console.warn = warn;",
    build: `try { await Bun.build({ entrypoints: ["main.mjs"], outdir: "dist", naming: "out.mjs", plugins }); done([]); }
      catch (error) { done([error.message, ...(error.errors ?? []).map((it) => it.message)]); }`,
  },
};
const target = { input: "in", out: "in/gen/assets.gen.mjs" };
const main = `
  import assets from "./in/gen/assets.gen.mjs";
  console.log(assets.glob("**/*.txt").map((it) => assets.readFile(it, "utf8")).join());`;

describe.each(Object.entries(bundlers))("%s", (name, bundler) => {
  const { command = tools.node } = bundler;
  function prepare(mode, options, files) {
    const script = `
      import embed from "embed-assets/${bundler.plugin}";
      const plugins = [embed(${JSON.stringify(options) ?? ""})];
      const warn = (message) => console.log("warning: " + JSON.stringify(message));
      const done = (errors) => console.log(errors.length ? "failed: " + JSON.stringify(errors) : "built");
      ${bundler.setup}
      ${bundler[mode]}`;
    return withPackages(
      project({ "in/a.txt": "a", "main.mjs": main, "bundle.mjs": script, ...files }),
    );
  }
  const build = (p) => p.must(command, ["bundle.mjs"], { env: quietEnv });
  const bundled = (p) => p.exec(process.execPath, ["dist/out.mjs"]).stdout.trim();

  test("builds a fresh clone, with the bytes of the command line", async () => {
    const p = prepare("build", { ...target, compressor: "libdeflate" });
    expect([build(p), bundled(p)]).toEqual(["built\n", "a"]);
    expect(
      (await p.report("in", "-o", target.out, "--compressor", "libdeflate", "--check")).status,
    ).toBe("current");
  });

  test("reads the config file, and reports through the bundler", () => {
    const p = prepare("build", undefined, {
      "embed-assets.config.ts": `export default ${JSON.stringify(target)}`,
      "in/k.pem": "",
    });
    expect(build(p)).toMatch(/^warning: .*k\.pem.*\nbuilt\n$/);
    expect(build(p.write({ "in/bad": link("nowhere") }))).toMatch(/^failed: .*broken link/m);
  });

  test("after: true embeds what the bundler wrote", async () => {
    const p = prepare("build", [
      target,
      { input: "dist", out: "server/site.gen.mjs", after: true },
    ]);
    expect(build(p)).toMatch(/^built$/m);
    await p.ok("extract", "server/site.gen.mjs", "back");
    expect(p.read("back/out.mjs")).toBe(p.read("dist/out.mjs"));
  });

  // Bun.build has no watch mode.
  test.runIf(bundler.watch)(
    "rebuilds once for each change, and recovers from an error",
    async () => {
      const p = prepare("watch", target);
      const child = startProcess(command, ["bundle.mjs"], { cwd: p.dir, env: quietEnv });
      const builds = () => child.output.match(/^(built|failed)/gm) ?? [];
      const settle = () => new Promise((resolve) => setTimeout(resolve, 1500));
      await eventually(() => child.output).toContain("built");
      await settle();
      // webpack builds twice at the start whenever a folder is only seconds old.
      expect(builds().join()).toMatch(name === "webpack" ? /^built(,built)?$/ : /^built$/);
      for (const [change, outcome, text] of [
        [() => p.write({ "in/a.txt": "edited" }), "built", "edited"],
        [() => p.write({ "in/new/b.txt": "b" }), "built", "edited,b"],
        [() => p.remove("in/a.txt"), "built", "b"],
        [() => p.write({ "in/bad": link("nowhere") }), "failed"],
        [() => p.remove("in/bad"), "built", "b"],
      ]) {
        const before = builds().length;
        change();
        await eventually(() => builds().length).toBeGreaterThan(before);
        await settle();
        expect(builds().slice(before), child.output).toEqual([outcome]);
        if (text) expect(bundled(p)).toBe(text);
      }
    },
  );
});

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
  await new Promise((resolve) => setTimeout(resolve, 1500));
  expect(loads).toBe(2);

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
