// Each plugin in its real bundler, which runs as a process of its own in the project's folder.
import { describe, expect, test } from "vitest";
import { link } from "../support/project.js";
import { bundlers, node, quietEnv, sharedTest, target, withScript } from "./bundlers.js";

describe.each(Object.entries(bundlers))("%s", (name, bundler) => {
  const { command = node } = bundler;
  function prepare(options, files) {
    const plugins = `const plugins = [embed(${JSON.stringify(options) ?? ""})];`;
    return withScript(bundler, [plugins, bundler.setup, bundler.build].join("\n"), files);
  }
  const build = (p) => p.must(command, ["bundle.mjs"], { env: quietEnv });
  const bundled = (p) => p.exec(process.execPath, ["dist/out.mjs"]).stdout.trim();

  sharedTest(name)("builds a fresh clone, with the bytes of the command line", async () => {
    const p = prepare({ ...target, compressor: "libdeflate" });
    expect([build(p), bundled(p)]).toEqual(["built\n", "a"]);
    expect(
      (await p.report("in", "-o", target.out, "--compressor", "libdeflate", "--check")).status,
    ).toBe("current");
  });

  test("reads the config file, and reports through the bundler", () => {
    const p = prepare(undefined, {
      "embed-assets.config.ts": `export default ${JSON.stringify(target)}`,
      "in/k.pem": "",
    });
    expect(build(p)).toMatch(/^warning: .*k\.pem.*\nbuilt\n$/);
    expect(build(p.write({ "in/bad": link("nowhere") }))).toMatch(/^failed: .*broken link/m);
  });

  sharedTest(name)("errorOnWarnings fails the build, and writes no module", () => {
    const p = prepare({ ...target, errorOnWarnings: true }, { "in/k.pem": "" });
    expect(build(p)).toMatch(/^failed: .*k\.pem.*looks like a secret/);
    expect(p.list("in")).not.toContain("gen");
  });

  sharedTest(name)("after: true embeds what the bundler wrote", async () => {
    const p = prepare([target, { input: "dist", out: "server/site.gen.mjs", after: true }]);
    expect(build(p)).toMatch(/^built$/m);
    await p.ok("extract", "server/site.gen.mjs", "back");
    expect(p.read("back/out.mjs")).toBe(p.read("dist/out.mjs"));
  });
});
