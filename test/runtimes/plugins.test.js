// Each plugin in its real bundler, which runs as a process of its own in the project's folder.
import { describe, expect, test } from "vitest";
import { eventually, link, project, repo, startProcess } from "../support/project.js";
import { bundlers, main, target, withScript } from "./bundlers.js";
import { launchChromium, modules, quietEnv, tools, withPackages } from "./tools.js";

describe.each(Object.entries(bundlers))("%s", (name, bundler) => {
  const { command = tools.node } = bundler;
  function prepare(mode, options, files) {
    const plugins = `const plugins = [embed(${JSON.stringify(options) ?? ""})];`;
    return withScript(bundler, [plugins, bundler.setup, bundler[mode]].join("\n"), files);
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

  test("errorOnWarnings fails the build, and writes no module", () => {
    const p = prepare("build", { ...target, errorOnWarnings: true }, { "in/k.pem": "" });
    expect(build(p)).toMatch(/^failed: .*k\.pem.*looks like a secret/);
    expect(p.list("in")).not.toContain("gen");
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
