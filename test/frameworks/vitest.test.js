import { describe, expect, test } from "vitest";
import { eventually, link, repo } from "../support/project.js";
import { recipe } from "./recipes.js";
import { app } from "./support.js";

const check = "embed-assets templates -o src/templates.gen.js --check";

function packageIn(dir, text) {
  return {
    ...recipe("Vitest", dir),
    [`${dir}/templates/a.txt`]: text,
    [`${dir}/src/a.test.js`]: `import assets from "./templates.gen.js";
      test("reads", () => expect(assets.readFile("a.txt", "utf8")).toBe("${text}"));`,
  };
}

const monorepo = {
  ...recipe("A monorepo"),
  ...packageIn("packages/one", "one"),
  ...packageIn("packages/two", "two"),
};
const brokenLink = { status: 1, output: expect.stringContaining("is a broken link") };

describe.each([
  ["Vitest 5", "node_modules/vitest/vitest.mjs"],
  ["Vitest 4", `${repo}/node_modules/vitest/vitest.mjs`],
])("%s", (_, bin) => {
  const run = `node ${bin} run --globals`;

  test("passes in a fresh clone, and fails on a broken input though the old module is there", () => {
    const p = app(packageIn(".", "a"));
    expect(p.passes(`${run} && ${check}`)).toContain("1 passed");
    expect(p.write({ "templates/bad": link("nowhere") }).sh(run)).toEqual(brokenLink);
  });

  test("does the same for each project of a monorepo", () => {
    const p = app(monorepo);
    expect(p.passes(run)).toContain("2 passed");
    for (const name of ["one", "two"]) p.passes(check, `packages/${name}`);
    expect(p.write({ "packages/two/templates/bad": link("nowhere") }).sh(run)).toEqual(brokenLink);
  });

  test("fails for a plugin in the root config of a monorepo", () => {
    const p = app({ ...monorepo, ...recipe("Vitest"), "templates/bad": link("nowhere") });
    p.edit("vitest.config.js", (text) =>
      text.replace("plugins:", 'test: { projects: ["packages/*"] }, plugins:'),
    );
    expect(p.sh(run)).toEqual(brokenLink);
  });

  test("warns if a global setup changes the input, and leaves the module that the tests used", () => {
    const p = app({
      ...packageIn(".", "a"),
      "setup.js":
        'import fs from "node:fs"; export default () => fs.writeFileSync("templates/b.txt", "");',
    });
    p.edit("vitest.config.js", (text) =>
      text.replace("plugins:", 'test: { globalSetup: "setup.js" }, plugins:'),
    );
    expect(p.passes(run).match(/the inputs of .* changed/g)).toEqual([
      'the inputs of "src/templates.gen.js" changed',
    ]);
    expect(p.read("src/templates.gen.js")).not.toContain("b.txt");
    p.passes(`${run} && ${check}`);
  });

  test("in watch mode, outlives a broken input and runs again on an edit", async () => {
    const p = app(monorepo).write({ "packages/two/templates/bad": link("nowhere") });
    const child = p.spawn("node", bin, "--watch", "--globals");
    await eventually(() => child.output).toContain("Watching for file changes");
    expect(child.output).toContain("is a broken link");
    p.write({ "packages/one/templates/a.txt": "edited" });
    await eventually(() => child.output).toContain("expected 'edited' to be 'one'");
    child.kill("SIGKILL");
  });
});
