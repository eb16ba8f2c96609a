// Watch mode in each bundler. These tests mostly wait, so they run at once.
import fs from "node:fs";
import { describe, test } from "vitest";
import { link, startProcess } from "../support/project.js";
import { bundlers, node, quietEnv, sharedTest, target, withScript } from "./bundlers.js";

const soon = (expect, read) => expect.poll(read, { timeout: 30_000, interval: 100 });

/** Makes a script print the last mark in its bundle before each "built". */
const printsMark = `const { log } = console;
  console.log = (text) => {
    const bundle = text === "built" && fs.existsSync("dist/out.mjs") && fs.readFileSync("dist/out.mjs", "utf8");
    const mark = bundle && bundle.match(/mark \\d+/g)?.at(-1);
    log(mark ? "has " + mark + "\\n" + text : text);
  };`;

function watch(bundler, plugins, prepare = () => {}) {
  const script = `const plugins = [${plugins}]; ${bundler.setup}\n${bundler.watch}`;
  const p = withScript(bundler, printsMark + script);
  prepare(p);
  const child = startProcess(node, ["bundle.mjs"], { cwd: p.dir, env: quietEnv });
  const builds = () => child.output.match(/^(built|failed)/gm) ?? [];
  let marks = 0;
  let seen = 0;
  /**
   * Edits the entry point, and waits for that build. A needless build would come before it, or show
   * in the module's time. It gives the builds since the last call, without the one that it caused.
   */
  async function buildsSoFar(expect) {
    const { ctimeMs } = p.stat(target.out);
    const mark = `mark ${++marks}`;
    // Appending is one change to a watcher, where rewriting can be two.
    fs.appendFileSync(p.at("main.mjs"), `\nglobalThis.mark = "${mark}";`);
    await soon(expect, () => child.output).toContain(`has ${mark}\nbuilt`);
    expect(p.stat(target.out).ctimeMs).toBe(ctimeMs);
    const before = child.output.split(`has ${mark}\n`)[0].match(/^(built|failed)/gm);
    const since = before.slice(seen);
    seen = before.length + 1;
    return since.join();
  }
  return {
    p,
    child,
    builds,
    buildsSoFar,
    bundled: () => p.exec(process.execPath, ["dist/out.mjs"]).stdout.trim(),
  };
}

const config = { "embed-assets.config.json": JSON.stringify(target) };
const broken = { "embed-assets.config.json": "{" };
const beside = { input: "assets", out: target.out };

describe.concurrent.each(Object.entries(bundlers).filter(([, it]) => it.watch))(
  "%s",
  (name, bundler) => {
    test("rebuilds once for each change, and recovers from an error", async ({ expect }) => {
      const { p, builds, buildsSoFar, bundled } = watch(
        bundler,
        `embed(${JSON.stringify(target)})`,
      );
      async function afterBuild(change) {
        const before = builds().length;
        change();
        await soon(expect, () => builds().length).toBeGreaterThan(before);
      }
      await afterBuild(() => {});
      // webpack builds twice at the start whenever a folder is only seconds old.
      expect(await buildsSoFar(expect)).toMatch(
        name === "webpack" ? /^built(,built)?$/ : /^built$/,
      );
      for (const [change, text] of [
        [() => p.write({ "in/a.txt": "edited" }), "edited"],
        [() => p.write({ "in/new/b.txt": "b" }), "edited,b"],
        [() => p.remove("in/a.txt"), "b"],
      ]) {
        await afterBuild(change);
        expect([bundled(), await buildsSoFar(expect)]).toEqual([text, "built"]);
      }
      // Under esbuild, an error causes no build. Its own tests are below.
      if (name === "esbuild") return;
      await afterBuild(() => p.write({ "in/bad": link("nowhere") }));
      await afterBuild(() => p.remove("in/bad"));
      expect([bundled(), await buildsSoFar(expect)]).toEqual(["b", "failed,built"]);
    });

    sharedTest(name)("rebuilds after an edit to a .gitignore", async ({ expect }) => {
      const options = JSON.stringify({ ...target, gitignore: true });
      const { p, builds, bundled } = watch(bundler, `embed(${options})`, (it) =>
        it.write({ "in/b.txt": "b", ".gitignore": "b.txt" }),
      );
      await soon(expect, builds).toContain("built");
      expect(bundled()).toBe("a");
      p.write({ ".gitignore": "a.txt" });
      await soon(expect, () => p.read("dist/out.mjs")).toContain("/b.txt");
      await soon(expect, bundled).toBe("b");
    });

    sharedTest(name).for([
      ["a bad config file", "", broken, config],
      ["no config file", "", {}, config],
      ["a missing input", JSON.stringify(beside), {}, { "assets/a.txt": "a" }],
    ])(
      "started with %s, it rebuilds once when that is fixed",
      async ([, options, files, fix], { expect }) => {
        const { p, child, builds, buildsSoFar, bundled } = watch(
          bundler,
          `embed(${options})`,
          (p) => p.write(files),
        );
        await soon(expect, builds).toContain("failed");
        p.write(fix);
        await soon(expect, builds).toContain("built");
        // The watcher of webpack and Rspack may build twice when a folder is only seconds old.
        const once = bundler.plugin === "webpack" ? /^(failed,)+built(,built)?$/ : /^failed,built$/;
        expect(await buildsSoFar(expect), child.output).toMatch(once);
        expect(bundled()).toBe("a");
      },
    );
  },
);

describe.concurrent("esbuild", () => {
  const loader = `{ name: "loader", setup: (it) => it.onLoad({ filter: /./ }, ({ path }) => ({ contents: fs.readFileSync(path) })) }`;

  test("catches up with saves that come while it is generating", async ({ expect }) => {
    const transform = `(file) => {
      const next = { first: "second", second: "third", third: "last" }[file.text()];
      if (next) fs.writeFileSync("in/a.txt", next);
    }`;
    const plugin = `embed({ ...${JSON.stringify(target)}, transform: ${transform} })`;
    const { p, builds, bundled } = watch(bundlers.esbuild, plugin);
    await soon(expect, builds).toContain("built");
    p.write({ "in/a.txt": "first" });
    await soon(expect, bundled).toBe("last");
    await soon(expect, () => builds().at(-1)).toBe("built");
  });

  test("prints an error that causes no build, and leaves the module alone", async ({ expect }) => {
    const { p, child, builds, bundled } = watch(
      bundlers.esbuild,
      `embed(${JSON.stringify(target)})`,
    );
    await soon(expect, builds).toEqual(["built"]);
    const { ctimeMs } = p.stat(target.out);
    p.write({ "in/bad": link("nowhere") });
    await soon(expect, () => child.output).toMatch(/^\[embed-assets\] .*broken link/m);
    expect(p.stat(target.out).ctimeMs).toBe(ctimeMs);
    p.remove("in/bad");
    p.write({ "in/b.txt": "b" });
    await soon(expect, builds).toEqual(["built", "built"]);
    expect(bundled()).toBe("a,b");
  });

  test.for([
    ["a file", '["main.mjs"]'],
    ["an object", '{ out: "./main.mjs" }'],
    ["a glob", '["./ma*.mjs"]'],
    ["a folder", '["./"]'],
    ["a file that an earlier plugin loads", '["main.mjs"]', `${loader},`],
  ])(
    "recovers from a failed build though the module is the same, with %s as its entry",
    async ([, entries, earlier = ""], { expect }) => {
      const setup = bundlers.esbuild.setup
        .replace('["main.mjs"]', entries)
        .replace('outfile: "dist/out.mjs"', 'outdir: "dist"');
      const { p, builds } = watch(
        { ...bundlers.esbuild, setup },
        `${earlier} embed(${JSON.stringify(target)})`,
        (it) => it.write({ "dist/": "", "package.json": '{ "main": "main.mjs" }' }),
      );
      await soon(expect, builds).toEqual(["built"]);
      const { ctimeMs } = p.stat(target.out);
      p.write({ "in/bad": link("nowhere") }).edit("main.mjs", (text) => `${text}//`);
      await soon(expect, builds).toEqual(["built", "failed"]);
      p.remove("in/bad");
      await soon(expect, builds).toEqual(["built", "failed", "built"]);
      expect(p.stat(target.out).ctimeMs).toBe(ctimeMs);
    },
  );

  test("keeps a module current that the bundle does not import", async ({ expect }) => {
    const { p, builds } = watch(bundlers.esbuild, `embed(${JSON.stringify(target)})`, (it) =>
      it.write({ "main.mjs": "" }),
    );
    await soon(expect, builds).toContain("built");
    p.write({ "in/b.txt": "b" });
    await soon(expect, () => p.read(target.out)).toContain("/b.txt");
  });

  test("watches the input behind a plugin that loads every file", async ({ expect }) => {
    const { p, builds, bundled } = watch(bundlers.esbuild, [
      loader,
      `embed(${JSON.stringify(target)})`,
    ]);
    await soon(expect, builds).toContain("built");
    expect(bundled()).toBe("a");
    p.write({ "in/b.txt": "b" });
    await soon(expect, bundled).toBe("a,b");
  });
});
