import { generate } from "embed-assets";
import { fromFiles } from "embed-assets/fs";
import { describe, expect, test } from "vitest";
import { bin, filesOf, project } from "../../support/project.js";

async function embed(options) {
  const p = project();
  await generate({ out: p.at("out.mjs"), ...options });
  return (await p.load("out.mjs")).default;
}

const input = fromFiles({ "src/a.js": "let a", "src/b.bin": Uint8Array.of(255) });

test("transform runs first, and rename sees its result", async () => {
  const assets = await embed({
    input,
    transform: async (file) => (file.path.endsWith(".js") ? file.text().repeat(2) : undefined),
    rename: ({ path, sha256 }) =>
      path.replace("/src", "").replace(".js", `.${sha256.slice(0, 8)}.css`),
  });
  const [renamed, other] = filesOf(assets);
  expect(assets.readFile(renamed, "utf8")).toBe("let alet a");
  expect(renamed).toBe(`/a.${assets.stat(renamed).sha256.slice(0, 8)}.css`);
  expect(assets.stat(renamed).contentType).toContain("text/css");
  expect(assets.readFile(other)).toEqual(Uint8Array.of(255));
});

test.each([
  [{ transform: (file) => file.text() }, "HOOK", 'transform failed on "/src/b.bin"'],
  [{ transform: () => ({ code: "" }) }, "HOOK", "must return text, bytes or undefined"],
  [{ rename: () => Promise.reject(new Error("no")) }, "HOOK", 'rename failed on "/src/a.js": no'],
  [{ rename: () => "../up" }, "HOOK", "must return a file path"],
  [{ rename: () => "same" }, "INPUT", '"/src/a.js" and "/src/b.bin"'],
])("a bad hook names the file (%#)", async (hooks, code, message) => {
  await expect(embed({ input, ...hooks })).rejects.toMatchObject({
    code,
    message: expect.stringContaining(message),
  });
});

describe("a promise that never settles", () => {
  const never = "new Promise(() => {})";
  function run(config, ...flags) {
    const p = project({ "in/a.txt": "", "embed-assets.config.mjs": config });
    const { status, stderr } = p.exec(process.execPath, [bin, ...flags], { timeout: 30_000 });
    expect([status, p.list()]).toEqual([2, ["embed-assets.config.mjs", "in"]]);
    return stderr;
  }

  test.each([
    ["transform", []],
    ["rename", ["--check"]],
    ["transform", ["--watch"]],
  ])("from %s fails the command %j, and names the file", (hook, flags) => {
    expect(run(`export default { input: "in", ${hook}: () => ${never} };`, ...flags)).toMatch(
      new RegExp(`^error: ${hook} failed on "in/a.txt": it did not finish.*\n$`),
    );
  });

  test("is not one that the program settles just before it would exit", () => {
    const flush =
      'new Promise((resolve) => process.once("beforeExit", () => setTimeout(resolve, 20, "b.txt")))';
    const p = project({
      "in/a.txt": "",
      "embed-assets.config.mjs": `export default { input: "in", rename: () => ${flush} };`,
    });
    expect(p.must(process.execPath, [bin, "--json"])).toContain('"path":"/b.txt"');
  });

  test("is reported for each target", () => {
    const config = `export default ["a.ts", "b.ts"].map((out) => ({ input: "in", out, rename: () => ${never} }));`;
    expect(run(config).match(/did not finish/g)).toHaveLength(2);
  });

  test("in the config file itself fails the command", () => {
    expect(run(`export default await ${never};`)).toMatch(
      /config.mjs" failed to load: it did not finish/,
    );
  });
});
