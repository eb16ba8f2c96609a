// What each plugin does at the end of a build, and when the process exits.
import { describe, expect, test } from "vitest";
import { repo } from "../support/project.js";
import { bundlers, node, quietEnv, sharedTest, target, testIf, withScript } from "./bundlers.js";
import { awaitedBuild, embedded, hooksOf, json, run, site } from "./one-shot.js";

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
  testIf(name !== "Bun")("a later plugin can use the module", async () => {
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

  sharedTest(name)("an input that only the last hook creates is embedded", async () => {
    const p = prepare([
      `embed(${json([target, { ...site, input: "copy" }])})`,
      hooks.last('fs.cpSync("dist", "copy", { recursive: true });'),
    ]);
    expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
    await p.ok("copy", "-o", site.out, "--check");
  });

  sharedTest(name)("an input that nothing creates fails the build, with the command to run", () => {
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

  sharedTest(name)(
    "where a hook keeps that from being embedded, the process fails with the command",
    () => {
      const p = prepare(
        [`embed([${json(target)}, { ...${json(site)}, rename: () => {} }])`],
        `${writeLate} process.exit(0);`,
      );
      expect(run(p, bundler)).toEqual({
        status: 1,
        output: expect.stringMatching(/"site.gen.mjs" changed after.*npx embed-assets/),
      });
    },
  );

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

  sharedTest(name)("under errorOnWarnings, that warning fails the build", () => {
    const strict = `embed(${json({ ...target, errorOnWarnings: true })})`;
    const p = prepare([strict, hooks.midway('fs.writeFileSync("in/b.txt", "b");')]);
    expect(run(p, bundler).output).toMatch(/^failed: .*changed during the build/);
  });

  sharedTest(name)("a later plugin may delete a staged input", async () => {
    const p = prepare([ordinary, hooks.last('fs.rmSync("in/a.txt");')]);
    expect(run(p, bundler)).toEqual({ status: 0, output: expect.stringMatching(oneWarning) });
    expect(await embedded(p, target.out)).toEqual(["a.txt"]);
  });

  sharedTest(name)(
    "an ordinary module stays as it was bundled, though the script edits its input",
    async () => {
      // A poll that the build had left running would see the edit within two rounds of this one.
      const edit = `fs.copyFileSync("${target.out}", "bundled.mjs");
        fs.writeFileSync("in/b.txt", "b");
        const { nextChange } = await import(${json(`${repo}/dist/src/generator/changes.js`)});
        for (const _ of [1, 2]) await nextChange(() => "changed", () => "");`;
      const p = prepare([ordinary], edit);
      expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
      expect(await embedded(p, target.out)).toEqual(["a.txt"]);
      expect(p.read(target.out)).toBe(p.read("bundled.mjs"));
    },
  );

  sharedTest(name)("a build that runs once does not make its module look older", () => {
    const p = prepare([ordinary]);
    expect(run(p, bundler).status).toBe(0);
    expect(p.stat(target.out).mtimeMs).toBeGreaterThanOrEqual(p.stat("bundle.mjs").mtimeMs);
  });

  sharedTest(name, { except: "Bun" })("a later plugin may delete what was embedded", async () => {
    const p = prepare([both, hooks.last('fs.rmSync("dist/out.mjs");')]);
    expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
    expect(await embedded(p)).toEqual(["out.mjs"]);
  });

  sharedTest(name, { except: "Bun" })(
    "an after module whose folder a later plugin empties comes back",
    async () => {
      const empty = 'for (const it of ["server", "in/gen"]) fs.rmSync(it, { recursive: true });';
      const targets = [target, { ...site, out: "server/site.gen.mjs" }];
      const p = prepare(
        [`embed(${json(targets)})`, hooks.last(empty)],
        'fs.cpSync("server", "used", { recursive: true });',
      );
      expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
      expect(await embedded(p, "used/site.gen.mjs")).toEqual(["out.mjs"]);
      // An ordinary module has been bundled by then, and a plugin may clean it up.
      expect(p.list("in")).toEqual(["a.txt"]);
    },
  );

  sharedTest(name)("a script may delete what was embedded", async () => {
    const p = prepare(
      [`embed(${json([target, { ...site, include: "*.mjs" }])})`],
      'fs.rmSync("dist/out.mjs");',
    );
    expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
    expect(await embedded(p)).toEqual(["out.mjs"]);
  });

  sharedTest(name)("a file that is written again with the same bytes needs no run at exit", () => {
    const p = prepare(
      [`embed([${json(target)}, { ...${json(site)}, transform: () => {} }])`],
      'fs.writeFileSync("dist/out.mjs", fs.readFileSync("dist/out.mjs"));',
    );
    expect(run(p, bundler)).toEqual({ status: 0, output: "built\n" });
  });

  sharedTest(name)("the run at exit names each file", () => {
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

  sharedTest(name)(
    "the run at exit keeps the build's options, and waits for no timer of the config file",
    async () => {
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
      p.must(bundler.command ?? node, ["bundle.mjs", "--release"], { env, timeout: 25_000 });
      expect(await embedded(p)).toEqual(["late.txt.min", "out.mjs.min"]);
    },
  );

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
