// Watches that start badly, or that could miss a change.
import { describe, expect, test } from "vitest";
import { eventually, link, startProcess } from "../support/project.js";
import { bundlers, target, withScript } from "./bundlers.js";
import { quietEnv, tools } from "./tools.js";

const settle = () => new Promise((resolve) => setTimeout(resolve, 1500));

function watch(bundler, plugins, prepare = () => {}) {
  const p = withScript(bundler, `const plugins = [${plugins}]; ${bundler.setup}\n${bundler.watch}`);
  prepare(p);
  const child = startProcess(tools.node, ["bundle.mjs"], { cwd: p.dir, env: quietEnv });
  return {
    p,
    child,
    builds: () => child.output.match(/^(built|failed)/gm) ?? [],
    bundled: () => p.exec(process.execPath, ["dist/out.mjs"]).stdout.trim(),
  };
}

const config = { "embed-assets.config.json": JSON.stringify(target) };
const broken = { "embed-assets.config.json": "{" };
const beside = { input: "assets", out: target.out };

describe.concurrent.each(Object.entries(bundlers).filter(([, it]) => it.watch))(
  "%s",
  (_, bundler) => {
    test.for([
      ["a bad config file", "", broken, config],
      ["no config file", "", {}, config],
      ["a missing input", JSON.stringify(beside), {}, { "assets/a.txt": "a" }],
    ])(
      "started with %s, it rebuilds once when that is fixed",
      async ([, options, files, fix], { expect }) => {
        const { p, child, builds, bundled } = watch(bundler, `embed(${options})`, (p) =>
          p.write(files),
        );
        const soon = (read) => expect.poll(read, { timeout: 30_000 });
        await soon(builds).toContain("failed");
        await settle();
        const before = builds().length;
        p.write(fix);
        await soon(builds).toContain("built");
        await settle();
        // The watcher of webpack and Rspack may build twice when a folder is only seconds old.
        const once = bundler.plugin === "webpack" ? /^built(,built)?$/ : /^built$/;
        expect(builds().slice(before).join(), child.output).toMatch(once);
        expect(bundled()).toBe("a");
      },
    );
  },
);

describe("esbuild", () => {
  test("catches up with saves that come while it is generating", async () => {
    const transform = `(file) => {
      const next = { first: "second", second: "third", third: "last" }[file.text()];
      if (next) fs.writeFileSync("in/a.txt", next);
    }`;
    const plugin = `embed({ ...${JSON.stringify(target)}, transform: ${transform} })`;
    const { p, builds, bundled } = watch(bundlers.esbuild, plugin);
    await eventually(builds).toContain("built");
    p.write({ "in/a.txt": "first" });
    await eventually(bundled).toBe("last");
    await eventually(() => builds().at(-1)).toBe("built");
  });

  test("reports an error that comes just after the module was written", async () => {
    const { p, builds } = watch(bundlers.esbuild, `embed(${JSON.stringify(target)})`);
    await eventually(builds).toEqual(["built"]);
    p.write({ "in/bad": link("nowhere") });
    await eventually(builds).toEqual(["built", "failed"]);
  });

  test("keeps a module current that the bundle does not import", async () => {
    const { p, builds } = watch(bundlers.esbuild, `embed(${JSON.stringify(target)})`, (it) =>
      it.write({ "main.mjs": "" }),
    );
    await eventually(builds).toContain("built");
    p.write({ "in/b.txt": "b" });
    await eventually(() => p.read(target.out)).toContain("/b.txt");
  });

  test("watches the input behind a plugin that loads every file", async () => {
    const loader = `{ name: "loader", setup: (it) => it.onLoad({ filter: /./ }, ({ path }) => ({ contents: fs.readFileSync(path) })) }`;
    const { p, builds, bundled } = watch(bundlers.esbuild, [
      loader,
      `embed(${JSON.stringify(target)})`,
    ]);
    await eventually(builds).toContain("built");
    expect(bundled()).toBe("a");
    p.write({ "in/b.txt": "b" });
    await eventually(bundled).toBe("a,b");
  });
});
