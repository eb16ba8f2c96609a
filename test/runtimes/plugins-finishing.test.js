// What each plugin does at the end of a build, and when the process exits.
import { describe, expect, test } from "vitest";
import { link } from "../support/project.js";
import { bundlers, target, withScript } from "./bundlers.js";
import { quietEnv, tools } from "./tools.js";

const site = { input: "dist", out: "site.gen.mjs", after: true };
const json = JSON.stringify;
const mark = json(";console.log(`seen`);");

/** Plugins that run `code` in their bundler's last hook or while it builds, and one that marks each module. */
const hooksOf = {
  rollup: {
    last: (code) => `{ name: "late", closeBundle: { order: "post", handler() { ${code} } } }`,
    midway: (code) => `{ name: "midway", buildEnd() { ${code} } }`,
    transform: `{ name: "mark", transform: (code, id) => (id.endsWith(".mjs") ? code + ${mark} : null) }`,
  },
  webpack: {
    last: (code) =>
      `{ apply: (it) => it.hooks.done.tap({ name: "late", stage: 1000 }, () => { ${code} }) }`,
    midway: (code) => `{ apply: (it) => it.hooks.emit.tap("midway", () => { ${code} }) }`,
    transform: `{ apply: (it) => it.options.module.rules.push({ test: /mjs$/, loader: fs.realpathSync("loader.cjs") }) }`,
  },
  esbuild: {
    last: (code) => `{ name: "late", setup(it) { it.onEnd(() => { ${code} }); } }`,
    midway: (code) =>
      `{ name: "midway", setup(it) { it.onLoad({ filter: /gen/ }, () => { ${code} }); } }`,
    transform: `{ name: "mark", setup(it) { it.onLoad({ filter: /mjs$/ }, ({ path }) => ({ contents: fs.readFileSync(path) + ${mark} })); } }`,
  },
};
hooksOf.vite = hooksOf.rollup;

/** The bundler's one-shot build as a statement that can be awaited, and followed by others. */
function awaitedBuild({ plugin, build }) {
  if (plugin === "webpack") {
    return "await new Promise((resolve) => compiler.run((...args) => resolve(finish(...args))));";
  }
  return build.replace(
    "(it) => it.write(config.output)",
    "(it) => it.write(config.output).finally(() => it.close())",
  );
}

function run(p, { command = tools.node }) {
  const { status, stdout, stderr } = p.exec(command, ["bundle.mjs"], {
    env: quietEnv,
    timeout: 60_000,
  });
  return { status, output: stdout + stderr };
}

async function embedded(p, module = site.out) {
  return (await p.load(module)).default.readdir("/");
}

describe.each(Object.entries(bundlers))("%s", (name, bundler) => {
  const hooks = hooksOf[bundler.plugin];
  const build = awaitedBuild(bundler);
  const prepare = (plugins, afterwards = "", files = {}) =>
    withScript(
      bundler,
      `const plugins = [${plugins}]; ${bundler.setup}\n${build}\n${afterwards}`,
      files,
    );
  const both = `embed(${json([target, site])})`;
  const writeLate = 'fs.writeFileSync("dist/late.txt", "late");';

  // Bun does not wait for one plugin's onEnd before it calls the next.
  test.skipIf(name === "Bun")("a later plugin can use the module", async () => {
    const p = prepare([both, hooks.last('fs.copyFileSync("site.gen.mjs", "used.mjs");')]);
    expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
    expect(await embedded(p, "used.mjs")).toEqual(["out.mjs"]);
  });

  test("what a later plugin writes last is embedded by the time the build resolves", async () => {
    const p = prepare(
      [both, hooks.last(writeLate)],
      'fs.copyFileSync("site.gen.mjs", "used.mjs");',
    );
    expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
    expect(await embedded(p, "used.mjs")).toEqual(["late.txt", "out.mjs"]);
    await p.ok("dist", "-o", site.out, "--check");
  });

  test("an input that only the last hook creates is embedded", async () => {
    const p = prepare([
      `embed(${json([target, { ...site, input: "copy" }])})`,
      hooks.last('fs.cpSync("dist", "copy", { recursive: true });'),
    ]);
    expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
    await p.ok("copy", "-o", site.out, "--check");
  });

  test("an input that nothing creates fails the build, with the command to run", () => {
    const p = prepare([`embed(${json([target, { ...site, input: "copy" }])})`]);
    const { output } = run(p, bundler);
    expect(output).toMatch(/^failed: .*does not exist.*npx embed-assets/);
    expect(output).toContain(p.at("copy"));
    expect(output.trimEnd().split("\n")).toHaveLength(1);
  });

  test("what the script writes just before process.exit is embedded", async () => {
    const p = prepare([both], `${writeLate} process.chdir("in"); process.exit(0);`);
    const { status, output } = run(p, bundler);
    expect([status, output]).toEqual([0, expect.stringContaining('updated "site.gen.mjs"')]);
    expect(await embedded(p)).toEqual(["late.txt", "out.mjs"]);
    await p.ok("dist", "-o", site.out, "--check");
  });

  test("where a hook keeps that from being embedded, the process fails with the command", () => {
    const p = prepare(
      [`embed([${json(target)}, { ...${json(site)}, rename: () => {} }])`],
      `${writeLate} process.exit(0);`,
    );
    expect(run(p, bundler)).toEqual({
      status: 1,
      output: expect.stringMatching(/"site.gen.mjs" changed after.*npx embed-assets/),
    });
  });

  const ordinary = `embed(${json(target)})`;
  const oneWarning = /^warning: .*assets\.gen\.mjs.* changed during the build.*\nbuilt\n$/;

  test("an input that changes in mid-build gives one warning, and the next build embeds it", async () => {
    const p = prepare([both, hooks.midway('fs.writeFileSync("in/b.txt", "b");')]);
    expect(run(p, bundler)).toEqual({ status: 0, output: expect.stringMatching(oneWarning) });
    expect(await embedded(p, target.out)).toEqual(["a.txt"]);
    // The second build writes the same bytes again, which is no change.
    expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
    expect(p.must(process.execPath, ["dist/out.mjs"])).toBe("a,b\n");
    await p.ok("in", "-o", target.out, "--check");
  });

  test("under errorOnWarnings, that warning fails the build", () => {
    const strict = `embed(${json({ ...target, errorOnWarnings: true })})`;
    const p = prepare([strict, hooks.midway('fs.writeFileSync("in/b.txt", "b");')]);
    expect(run(p, bundler).output).toMatch(/^failed: .*changed during the build/);
  });

  test("a later plugin may delete a staged input", async () => {
    const p = prepare([ordinary, hooks.last('fs.rmSync("in/a.txt");')]);
    expect(run(p, bundler)).toEqual({ status: 0, output: expect.stringMatching(oneWarning) });
    expect(await embedded(p, target.out)).toEqual(["a.txt"]);
  });

  test("an ordinary module stays as it was bundled, though the script edits its input", async () => {
    const edit =
      'fs.writeFileSync("in/b.txt", "b"); await new Promise((it) => setTimeout(it, 800));';
    const p = prepare([ordinary], edit);
    expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
    expect(await embedded(p, target.out)).toEqual(["a.txt"]);
    expect(Date.now() - p.stat(target.out).mtimeMs).toBeLessThan(8000);
  });

  test.skipIf(name === "Bun")("a later plugin may delete what was embedded", async () => {
    const p = prepare([both, hooks.last('fs.rmSync("dist/out.mjs");')]);
    expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
    expect(await embedded(p)).toEqual(["out.mjs"]);
  });

  test("a script may delete what was embedded", async () => {
    const p = prepare(
      [`embed(${json([target, { ...site, include: "*.mjs" }])})`],
      'fs.rmSync("dist/out.mjs");',
    );
    expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
    expect(await embedded(p)).toEqual(["out.mjs"]);
  });

  test("a file that is written again with the same bytes needs no run at exit", () => {
    const p = prepare(
      [`embed([${json(target)}, { ...${json(site)}, transform: () => {} }])`],
      'fs.writeFileSync("dist/out.mjs", fs.readFileSync("dist/out.mjs"));',
    );
    expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
  });

  test("the run at exit names each file", () => {
    const p = prepare(
      [both, hooks.last('fs.writeFileSync("dist/old.txt", "");')],
      `${writeLate} fs.rmSync("dist/old.txt"); fs.appendFileSync("dist/out.mjs", "//");`,
    );
    expect(run(p, bundler).output.split("\n").slice(2, -1).sort()).toEqual([
      '  added "dist/late.txt"',
      '  changed "dist/out.mjs"',
      '  removed "dist/old.txt"',
    ]);
  });

  test("the run at exit keeps the build's options, and waits for no timer of the config file", async () => {
    const p = prepare(
      [ordinary, "embed({ after: true })"],
      `${writeLate} fs.writeFileSync("dist/late.map", ""); delete process.env.RELEASE; process.exit(0);`,
      {
        "embed-assets.config.mjs": `setInterval(() => {}, 1000);
          const suffix = process.argv.includes("--release") ? ".min" : "";
          export default { input: "dist", out: "site.gen.mjs", exclude: process.env.RELEASE ? "*.map" : [], rename: (it) => it.path + suffix };`,
      },
    );
    const env = { ...quietEnv, RELEASE: "1" };
    p.must(bundler.command ?? tools.node, ["bundle.mjs", "--release"], { env, timeout: 25_000 });
    expect(await embedded(p)).toEqual(["late.txt.min", "out.mjs.min"]);
  });

  test("a later plugin transforms every file, as it does without ours", () => {
    const p = prepare([ordinary, hooks.transform], "", {
      "loader.cjs": 'module.exports = (code) => code + ";console.log(`seen`);";',
    });
    expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
    expect(p.must(process.execPath, ["dist/out.mjs"])).toBe("seen\na\nseen\n");
  });

  test("a failed build leaves the module of the last good one", async () => {
    const p = prepare(
      [both],
      `fs.writeFileSync("main.mjs", "import './none.mjs'"); ${build} ${writeLate}`,
    );
    expect(run(p, bundler).output).toMatch(/^built\nfailed: /);
    expect(await embedded(p)).toEqual(["out.mjs"]);
  });
});

describe("a script that goes on after its build", () => {
  const prepare = (body) =>
    withScript(
      bundlers.esbuild,
      `import { build } from "esbuild";
      const bundle = (options) => build({ entryPoints: ["in/a.txt"], loader: { ".txt": "text" }, outdir: "dist", plugins: [embed(options)] });
      ${body}`,
    );

  test("may delete the input", async () => {
    const p = prepare(`await bundle(${json(site)}); fs.rmSync("dist", { recursive: true });`);
    expect(run(p, {})).toEqual({ status: 0, output: "" });
    expect(await embedded(p)).toEqual(["a.js"]);
  });

  test("may end in a folder that it has deleted", async () => {
    const p = prepare(`await bundle(${json(site)}); fs.writeFileSync("dist/b.js", "");
      fs.mkdirSync("scratch"); process.chdir("scratch"); fs.rmdirSync("../scratch");`);
    expect(run(p, {}).status).toBe(0);
    expect(await embedded(p)).toEqual(["a.js", "b.js"]);
  });

  test("may build each language into the same folder", async () => {
    const p = prepare(`for (const language of ["en", "fr"]) {
      fs.writeFileSync("in/a.txt", language);
      await bundle({ ...${json(site)}, out: language + ".mjs" });
    }`);
    expect(run(p, {})).toEqual({ status: 0, output: "" });
    for (const language of ["en", "fr"]) {
      const { default: assets } = await p.load(`${language}.mjs`);
      expect(assets.readFile("a.js", "utf8")).toContain(`"${language}"`);
    }
  });

  test("fails if what it adds cannot be embedded", () => {
    const p = prepare(`await bundle(${json(site)}); fs.symlinkSync("nowhere", "dist/bad");`);
    expect(run(p, {})).toEqual({ status: 1, output: expect.stringContaining("broken link") });
  });

  test("has the hooks of its config file run on what it adds", async () => {
    const p = prepare('await bundle({ after: true }); fs.writeFileSync("dist/b.js", "");').write({
      "embed-assets.config.mjs": `export default { input: "dist", out: "site.gen.mjs", rename: (it) => it.path + "x" };`,
    });
    expect(run(p, {}).status).toBe(0);
    expect(await embedded(p)).toEqual(["a.jsx", "b.jsx"]);
  });

  test.each([
    ["its own", 'fromFiles({ "c.txt": "" })'],
    ["inherited", 'Object.create(fromFiles({ "c.txt": "" }))'],
  ])(
    "has a filesystem of its config file read again, whose methods are %s",
    async (_, filesystem) => {
      const p = prepare('await bundle({ after: true }); fs.writeFileSync("dist/b.js", "");').write({
        "embed-assets.config.mjs": `import { fromFiles } from "embed-assets/fs";
        export default { input: ["dist", ${filesystem}], out: "site.gen.mjs" };`,
      });
      expect(run(p, {}).status).toBe(0);
      expect(await embedded(p)).toEqual(["a.js", "b.js", "c.txt"]);
    },
  );

  test.for([
    ["never resolves", "", "did not finish."],
    [
      "never resolves, beside a timer",
      "setInterval(() => {}, 1000);",
      "did not finish within 30 seconds",
    ],
  ])("fails, and does not hang, on a hook that %s", async ([, timer, message]) => {
    const p = prepare(
      'await bundle({ after: true }); fs.writeFileSync("dist/b.js", ""); process.exit(0);',
    ).write({
      "embed-assets.config.mjs": `${timer} export default { input: "dist", out: "site.gen.mjs",
        transform: (it) => (it.path === "/b.js" ? new Promise(() => {}) : undefined) };`,
    });
    expect(run(p, {})).toEqual({ status: 1, output: expect.stringContaining(message) });
    expect(await embedded(p)).toEqual(["a.js"]);
  });

  test("is not started again if it is a single executable", async () => {
    const p = prepare("").write({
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

  test("keeps its exit status, and its module, if it fails", async () => {
    const p = prepare(
      `await bundle(${json(site)}); fs.writeFileSync("dist/b.js", ""); process.exit(3);`,
    );
    expect(run(p, {})).toEqual({ status: 3, output: "" });
    expect(await embedded(p)).toEqual(["a.js"]);
  });
});

describe.each(["rollup", "rolldown"])("%s", (name) => {
  test("two outputs give one run, after the second", async () => {
    const p = withScript(bundlers.Rollup, "", {
      "main.mjs": "console.log(1);",
      "two/main.js": "an earlier build",
      "bundler.config.mjs": `import embed from "embed-assets/rollup";
        const transform = (file) => console.log("embedding " + file.text().trim());
        export default {
          input: "main.mjs",
          output: [{ dir: "one" }, { dir: "two" }],
          plugins: [embed({ input: "two", out: "site.gen.mjs", after: true, transform })],
        };`,
    });
    const cli = { rollup: "rollup/dist/bin/rollup", rolldown: "rolldown/bin/cli.mjs" }[name];
    const output = p.must(tools.node, [`node_modules/${cli}`, "-c", "bundler.config.mjs"]);
    expect(output.match(/^embedding .*/gm)).toEqual([expect.not.stringContaining("earlier")]);
    await p.ok("two", "-o", site.out, "--check");
  });

  const script = (options, steps) =>
    withScript(
      bundlers.Rollup,
      `import { ${name} as start } from "${name}";
      const output = [{ dir: "one" }, { dir: "two" }];
      const plugins = [embed(${json(options)}), ${hooksOf.rollup.midway('fs.writeFileSync("in/b.txt", "b");')}];
      const bundle = await start({ input: "main.mjs", output, plugins });
      ${steps}`,
    );

  test("a script that never closes its bundle has the module after its last write", async () => {
    const p = script(
      { ...site, input: "in" },
      'for (const it of output) await bundle.write(it); fs.copyFileSync("site.gen.mjs", "used.mjs");',
    ).write({ "main.mjs": "console.log(1);" });
    expect(run(p, {})).toEqual({ status: 0, output: "" });
    expect(await embedded(p, "used.mjs")).toEqual(["a.txt", "b.txt"]);
  });

  test("`after` also works among an output's plugins", async () => {
    const p = withScript(
      bundlers.Rollup,
      `import { ${name} as start } from "${name}";
      await (await start({ input: "main.mjs" })).write({ dir: "dist", plugins: [embed(${json(site)})] });`,
      { "main.mjs": "console.log(1);" },
    );
    expect(run(p, {}).status).toBe(0);
    expect(await embedded(p)).toEqual(["main.js"]);
  });

  test("a bundle that stays in memory also warns if an input changed under it", () => {
    const p = script(target, "await bundle.generate({}).catch((it) => done([it.message]));");
    expect(run(p, {})).toEqual({
      status: 0,
      output: expect.stringContaining("changed during the build"),
    });
  });

  test("a script that never closes its bundle still fails on a broken input", () => {
    const bundler = bundlers[name === "rollup" ? "Rollup" : "Rolldown"];
    const plugins = `const plugins = [embed(${json([target, site])})];`;
    const p = withScript(bundler, [plugins, bundler.setup, bundler.build].join("\n"), {
      "dist/bad": link("nowhere"),
    });
    expect(run(p, bundler)).toEqual({ status: 1, output: expect.stringContaining("broken link") });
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
