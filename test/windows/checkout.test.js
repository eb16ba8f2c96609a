// A repository that git checks out with CRLF, as it does by default on Windows.
import { expect, test } from "vitest";
import { noise, prose } from "../support/project.js";
import { hostProject } from "./host.js";

async function cloneWithCrlf(args, files) {
  const origin = hostProject({
    "in/a.txt": prose(),
    "in/b.sql": "a\nb\n",
    "in/c.bin": noise(99),
    ...files,
  });
  await origin.ok(...args);
  for (const command of [["init"], ["add", "-A"], ["commit", "-m", "assets"]])
    origin.git(...command);
  const clone = hostProject();
  clone.git("clone", "-c", "core.autocrlf=true", origin.dir, ".");
  return clone;
}

test.each([
  ["a.mjs"],
  ["a.mjs", "--split"],
  ["a.cjs", "--split"],
  ["a.mjs", "--plain"],
  ["a.mjs", "--solid"],
])("%s %s is current, and gives the right bytes", async (out, ...flags) => {
  const args = ["in", "-o", out, ...flags];
  const p = await cloneWithCrlf(args, { ".gitattributes": "in/** -text\n" });
  expect(p.read(out)).toContain("\r\n");
  expect((await p.host.report(...args, "--check")).status).toBe("current");
  await p.host.ok("extract", out, "back");
  expect(p.snapshot("back")).toEqual(p.snapshot("in"));
  const text = await p.host.evaluate(`
      const { assets } = await import("./${out}");
      return assets["/b.sql"] ?? assets.readFile("b.sql", "utf8");`);
  expect(text).toBe("a\nb\n");
});

test("a dev module and a config file work", async () => {
  const config = 'export default {\n  input: "in",\n  out: "a.mjs",\n  dev: true,\n};\n';
  const p = await cloneWithCrlf([], { "embed-assets.config.ts": config });
  expect(p.read("embed-assets.config.ts")).toContain("\r\n");
  expect((await p.host.report("--check")).status).toBe("current");
});

test.each([[[]], [["--plain", "--no-leading-slash"]]])(
  "with --eol lf and --gitignore, a module %j is current in a clone that has ignored files",
  async (flags) => {
    const args = ["in", "-o", "a.mjs", "--eol", "lf", "--gitignore", ...flags];
    const p = await cloneWithCrlf(args, {
      ".gitignore": "*.log\n/in/cache/\n",
      "in/KEPT.LOG": "a\n",
    });
    p.write({ "in/debug.log": "", "in/cache/a": "" });
    expect([p.read("in/b.sql"), p.read(".gitignore")]).toEqual([
      "a\r\nb\r\n",
      expect.stringContaining("\r\n"),
    ]);
    const { status, skipped } = await p.host.report(...args, "--check");
    expect([status, skipped.map((it) => it.ignoreRule)]).toEqual([
      "current",
      ["/in/cache/", "*.log"],
    ]);
    for (const without of [args.toSpliced(3, 2), args.toSpliced(5, 1)])
      expect((await p.host.run(...without, "--check")).stderr).toMatch(
        /changed \/b.sql|added +\/debug.log/,
      );
  },
);

test("assets that git converted are stale, and the message gives the remedy", async () => {
  const p = await cloneWithCrlf(["in"]);
  expect(await p.host.run("in", "--check")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/\/a\.txt \(line endings only\)[\s\S]*\.gitattributes/),
  });
});
