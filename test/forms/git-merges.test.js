import { describe, expect, test } from "vitest";
import { initials, tree } from "../support/letters.js";
import { noise, project, prose } from "../support/project.js";

describe.each([[[]], [["--split"]]])("merging %j", (flags) => {
  async function merge(base, ours, theirs) {
    const p = project(base);
    const commit = async (change) => {
      change(p);
      await p.ok("in", "-o", "a.mjs", ...flags);
      p.git("add", "-A");
      p.git("commit", "-m", "assets");
    };
    p.git("init", "-b", "main");
    await commit(() => {});
    p.git("checkout", "-b", "other");
    await commit(theirs);
    p.git("checkout", "main");
    await commit(ours);
    return {
      p,
      ...p.exec("git", [
        "-c",
        "user.name=t",
        "-c",
        "user.email=t@example.com",
        "merge",
        "other",
        "-m",
        "merge",
      ]),
    };
  }

  test("a copy of a file that the other branch edits conflicts", async () => {
    const { stdout } = await merge(
      tree("in", "abc"),
      (p) => p.write({ "in/9.txt": prose("a0") }),
      (p) => p.write({ "in/0.txt": "edited" }),
    );
    expect(stdout).toContain("CONFLICT");
  });

  test("the only gzipped file reads, though the other branch dropped the inflater", async () => {
    const base = { "in/a": prose("a"), "in/m": "m", "in/n": "n", "in/z": "z" };
    const { p, status } = await merge(
      base,
      (it) => it.remove("in/a"),
      (it) => it.write({ "in/z": prose("z") }),
    );
    expect([status, initials(p, "a.mjs")]).toEqual([0, "mnz"]);
  });
});

const site = () =>
  project({ "in/a.txt": prose("a"), "in/b.txt": prose("b"), "in/c.bin": noise(99) });

test.each([[[]], [["--split"]]])(
  "branches that edit neighbouring assets merge, and the result is current %j",
  async (flags) => {
    const p = site();
    const { git } = p;
    const commit = async (files) => {
      await p.write(files).ok("in", ...flags);
      git("add", "-A");
      git("commit", "-m", "assets");
    };
    git("init", "-b", "main");
    await commit({});
    git("checkout", "-b", "other");
    await commit({ "in/b.txt": "now raw", "in/z.txt": "added" });
    git("checkout", "main");
    await commit({ "in/a.txt": prose("edited"), "in/c.bin": noise(50) });
    git("merge", "other", "-m", "merge");
    expect((await p.report("in", "--check", ...flags)).status).toBe("current");
  },
);

test.each([[[]], [["--plain"]], [["--solid"]], [["--split"]], [["--sidecar"]]])(
  "a conflict in a module %j is called one, and generating resolves it",
  async (flags) => {
    const args = ["in", "-o", "a.mjs", ...flags];
    const p = project();
    const commit = async (word) => {
      await p.write({ "in/a.txt": `first\n${word}\nlast\n` }).ok(...args);
      p.git("add", ".");
      p.git("commit", "-qm", word);
    };
    p.git("init", "-qb", "main");
    await commit("base");
    p.git("checkout", "-qb", "other");
    await commit("theirs");
    p.git("checkout", "-q", "main");
    await commit("ours");
    expect(() => p.git("merge", "other")).toThrow("CONFLICT");
    p.write({ "in/a.txt": "resolved" });
    for (const command of [
      ["ls", "a.mjs"],
      ["extract", "a.mjs", "back"],
    ])
      expect(await p.fails(...command)).toContain("has a merge conflict. Resolve");
    expect((await p.run(...args, "--check")).stderr).toContain("has a merge conflict");
    await p.ok(...args);
    await p.ok("ls", "a.mjs");
  },
);

test("--check names a conflict in a declaration file", async () => {
  const p = project({ "in/a": "" });
  await p.ok("in", "-o", "a.mjs");
  p.edit("a.d.mts", (text) => text.replace('  | "/a"', "<<<<<<< HEAD\n$&\n=======\n>>>>>>> other"));
  expect((await p.run("in", "-o", "a.mjs", "--check")).stderr).toContain(
    '"a.d.mts" has a merge conflict',
  );
});
