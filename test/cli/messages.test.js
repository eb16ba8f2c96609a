import { EmbedAssetsError, generate } from "embed-assets";
import { extract, fromDirectory, fromFiles } from "embed-assets/fs";
import { describe, expect, test } from "vitest";
import { link, project } from "../support/project.js";

describe("an option is named as its caller spells it", () => {
  const p = () =>
    project({
      "in/a": "a",
      "in/--force": "",
      "none/": "",
      "bad/x": link("nowhere"),
      "mine.ts": "mine",
    });

  test.each([
    [{ out: "mine.ts" }, "pass `force: true`"],
    [{ input: "none" }, "`allowEmpty: true`"],
    [{ input: "bad" }, 'with `exclude`, or use `symlinks: "skip"`'],
    [{ maxSize: 1 }, "over `maxSize`"],
    [{ include: "--dot" }, '`include` "--dot" matches nothing'],
    [{ check: true, dryRun: true }, "`check: true` already"],
    [{ level: 12 }, '`compressor: "libdeflate"`'],
  ])("generate(%j)", async ({ input = "in", out = "a.ts", ...options }, expected) => {
    const { at } = p();
    await expect(generate({ input: at(input), out: at(out), ...options })).rejects.toThrow(
      expected,
    );
  });

  test("a file that is named like a flag keeps its name", async () => {
    const input = fromFiles({ "-o.txt": "a", "a --force": "b" });
    const { message } = await generate({ input, maxSize: 1, dryRun: true }).catch((it) => it);
    expect(message).toMatch(/over `maxSize`.*\n.* \/-o\.txt\n.* \/a --force$/);
  });

  test("in warnings, and from embed-assets/fs", async () => {
    const { warnings } = await generate({ input: fromFiles({ "k.pem": "" }), dryRun: true });
    expect(warnings).toEqual([expect.stringContaining("with `exclude`")]);
    expect(() => extract(fromFiles({ a: "" }), p().at("in"))).toThrow("`force: true`");
    expect(() => fromDirectory(".", { include: "!a" })).toThrow("Use `exclude`");
  });

  test("a config key stays a key, and a flag a flag", async () => {
    const q = p().write({
      "embed-assets.config.json": '{ "input": "in", "maxSize": 1, "split": true }',
    });
    expect(await q.fails()).toContain("over `maxSize`");
    expect(await q.fails("--max-size", "2")).toContain("over --max-size");
    expect(await q.fails("-o", "-")).toContain(
      "`split: true` writes a folder, so it cannot go with --out -",
    );
  });
});

test.each([
  ["write", "OUTPUT"],
  ["onProgress", "HOOK"],
])("a %s that throws is an error of ours", async (name, code) => {
  const cause = new Error("no");
  const controls = {
    write() {},
    [name]: () => {
      throw cause;
    },
  };
  const error = await generate({ input: fromFiles({ a: "a" }), out: "-" }, controls).catch(
    (it) => it,
  );
  expect(error).toBeInstanceOf(EmbedAssetsError);
  expect(error).toMatchObject({ code, cause });
});

test("a package.json that cannot be read is no error", async () => {
  expect(
    (await project({ "in/a": "", "package.json/": "" }).report("in", "-o", "a.js")).warnings,
  ).toEqual([]);
});

test("no text can drive the terminal", async () => {
  const p = project({
    "in/a\u202e\u009b.txt": "",
    "c.mjs": 'export default { transform() { throw new Error("\\x1b[2J"); } };',
  });
  const printed = [
    await p.fails("in", "--config", "c.mjs"),
    await p.fails("in", "--\u001b[2J"),
    await p.fails("ls", "--\u001b[2J"),
    await p.ok("in", "-v", "--json"),
    await p.ok("ls", "assets.gen.ts"),
    await p.ok("ls", "assets.gen.ts", "--json"),
  ].map((it) => (typeof it === "string" ? it : it.stdout + it.stderr));
  expect(
    printed.filter((it) => [..."\u001b\u202e\u009b"].some((char) => it.includes(char))),
  ).toEqual([]);
  expect(JSON.parse(printed.at(-1))[0].path).toBe("/a\u202e\u009b.txt");
});

test.each([
  [["src/assets.ts"], '-o "src/assets.ts"'],
  [["--ignore", "x"], "--exclude"],
  [["--output=a.ts"], "--out"],
  [["-w", "--check"], "cannot go with --watch"],
])("%j points to the right flag", async (args, hint) => {
  expect(await project({ "in/a": "" }).fails("in", ...args)).toContain(hint);
});

describe("what was probably not meant warns", () => {
  test.each([
    [
      "logo.png",
      "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n",
      "Git LFS pointer",
    ],
    ["a.html~", "", "leftover"],
    ["#a.html#", "", "leftover"],
    [".a.html.swp", "", "leftover"],
    ["id_ed25519_sk", "", "secret"],
    ["deploy", `-----BEGIN OPENSSH ${"PRIVATE"} KEY-----\n`, "secret"],
    ["app.js.br", "", "redundant"],
  ])("%s", async (name, content, warning) => {
    const p = project({ "in/app.js": "js", "in/only.gz": "gz", [`in/${name}`]: content });
    for (const flags of [[], ["--plain"]]) {
      expect((await p.report("in", "--dot", ...flags)).warnings).toEqual([
        expect.stringMatching(`^"in/${name}" .*${warning}`),
      ]);
    }
  });

  test("an editor's lock link is skipped", async () => {
    const p = project({ "in/a.html": "", "in/.#a.html": link("user@host.1:2") });
    expect((await p.report("in", "--dot")).skipped).toEqual([
      { path: "in/.#a.html", reason: "junk" },
    ]);
  });
});
