// What only a script for Rollup or Rolldown can do: several outputs, and bundles that stay open.
import { describe, expect, test } from "vitest";
import { link } from "../support/project.js";
import { bundlersFor, node, target, withScript } from "./bundlers.js";
import { embedded, hooksOf, json, run, site } from "./one-shot.js";

describe.each(bundlersFor("rollup"))("%s", (title, bundler) => {
  const name = title.toLowerCase();

  test("two outputs give one run, after the second", async () => {
    const p = withScript(bundler, "", {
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
    const output = p.must(node, [`node_modules/${cli}`, "-c", "bundler.config.mjs"]);
    expect(output.match(/^embedding .*/gm)).toEqual([expect.not.stringContaining("earlier")]);
    await p.ok("two", "-o", site.out, "--check");
  });

  const script = (options, steps) =>
    withScript(
      bundler,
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
      bundler,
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

  test.each([
    ["stayed in memory", "await first.generate({});"],
    ["failed to write", 'await first.write({ dir: "main.mjs/none" }).catch(() => {});'],
  ])("a build after an open one that %s still fails under errorOnWarnings", (_, end) => {
    const p = withScript(
      bundler,
      `import { ${name} as start } from "${name}";
      const options = ${json({ ...target, errorOnWarnings: true })};
      const first = await start({ input: "main.mjs", plugins: [embed(options)] });
      ${end}
      const plugins = [embed(options), ${hooksOf.rollup.midway('fs.writeFileSync("in/b.txt", "b");')}];
      ${bundler.setup} ${bundler.build}`,
    );
    expect(run(p, {}).output).toMatch(/^failed: .*changed during the build/);
  });

  test("a plugin may clean up an ordinary module when the bundle goes to the project's folder", () => {
    const cleanUp = hooksOf.rollup.midway('fs.rmSync("in/gen", { recursive: true });');
    const build = bundler.build.replace("config.output", '{ file: "out.mjs" }');
    const p = withScript(
      bundler,
      `const plugins = [embed(${json(target)}), ${cleanUp}]; ${bundler.setup} ${build}`,
    );
    expect([run(p, {}).output, p.list("in")]).toEqual(["built\n", ["a.txt"]]);
  });

  test("a build inside a watch may write into the input", () => {
    const options = json({ ...target, errorOnWarnings: true });
    const p = withScript(
      bundler,
      `import { ${name} as start, watch } from "${name}";
      const inner = { input: "main.mjs", plugins: [embed(${options}), ${hooksOf.rollup.midway('fs.writeFileSync("in/b.txt", "b");')}] };
      const nest = { name: "nest", writeBundle: async () => void (await (await start(inner)).write({ dir: "inner" })) };
      watch({ input: "main.mjs", output: { dir: "dist" }, plugins: [embed(${options}), nest] }).on("event", ({ code, error }) => {
        if (code === "ERROR" || code === "BUNDLE_END") process.exit(done(error ? [error.message] : []));
      });`,
    );
    expect([run(p, {}).output, p.list("inner")]).toEqual(["built\n", ["main.js"]]);
  });

  test("a script that never closes its bundle still fails on a broken input", () => {
    const plugins = `const plugins = [embed(${json([target, site])})];`;
    const p = withScript(bundler, [plugins, bundler.setup, bundler.build].join("\n"), {
      "dist/bad": link("nowhere"),
    });
    expect(run(p, bundler)).toEqual({ status: 1, output: expect.stringContaining("broken link") });
  });
});
