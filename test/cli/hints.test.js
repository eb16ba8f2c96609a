// Hints have to be right, and every warning has to have a way out.
import fs from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { link, noise, project } from "../support/project.js";
import { smallFiles } from "../support/small-files.js";

const solidLines = async (p, ...flags) =>
  (await p.ok("in", ...flags)).stderr.match(/.*--solid.*/g) ?? [];

/** 400 files of 12 kB, of which only 40 differ. Equal ones are too far apart for gzip to notice. */
const copies = Object.fromEntries(
  Array.from({ length: 400 }, (_, i) => [
    `in/${String(i).padStart(3, "0")}.txt`,
    noise(6000, i % 40).toString("hex"),
  ]),
);

describe("--solid", () => {
  test("is suggested with what it would really save", async () => {
    const p = project(smallFiles(400, "in"));
    const [, saving] = /would save about ([\d.]+) kB/.exec(await solidLines(p));
    expect(await solidLines(p)).toEqual([]);
    const [whole, solid] = [await p.report("in"), await p.report("in", "--solid")];
    expect((saving * 1000) / (whole.outputBytes - solid.outputBytes)).toBeCloseTo(1, 0.5);
  });

  test.each(["--http", "--brotli"])(
    "is not suggested beside %s, and says what it gives up there",
    async (flag) => {
      const p = project(smallFiles(400, "in"));
      expect(await solidLines(p, flag)).toEqual([]);
      expect(await solidLines(p, flag, "--solid", "--error-on-warnings")).toEqual([
        expect.stringMatching(/served uncompressed: 400 files/),
      ]);
    },
  );

  test("is not suggested where it would store each copy, and ls --tree then counts each", async () => {
    const p = project(copies);
    expect(await solidLines(p)).toEqual([]);
    const tree = async () => (await p.ok("ls", "assets.gen.ts", "0[04]0.txt", "--tree")).stdout;
    expect(await tree()).toMatch(/ 0 B .*040.txt = \/000.txt/);
    for (const form of ["--solid", "--plain"]) {
      await p.ok("in", form);
      expect(await tree()).toMatch(/kB .*040.txt\n/);
    }
  });
});

describe("a deliberate choice is no warning", () => {
  const key = `-----BEGIN ${"PRIVATE"} KEY-----\n`;
  test.each([
    [
      "a certificate",
      { "in/certs/ca.pem": "" },
      ["-i", "*", "-i", "certs/ca.pem"],
      "looks like a secret",
    ],
    ["a key", { "in/localhost": key }, ["-i", "*", "-i", "localhost"], "looks like a secret"],
    ["a leftover", { "in/[a].orig": "" }, ["-i", "*", "-i", "\\[a\\].orig"], "leftover"],
    ["a compressed copy", { "in/a.js.br": "" }, ["-i", "*", "-i", "a.js.br"], "2 files"],
    ["a link", { b: "", "in/b": link("../b") }, ["--symlinks", "follow"], "leads out of the input"],
  ])("%s", async (_, files, flags, summary) => {
    const p = project({ "in/a.js": "", ...files });
    expect(await p.fails("in", "--error-on-warnings")).toContain("1 warning,");
    const { stderr } = await p.ok("in", "--error-on-warnings", ...flags);
    expect(stderr).toMatch(/^Wrote .*: 2 files/);
    expect(stderr).toContain(summary);
  });

  test("and many of one kind take one line", async () => {
    const p = project({ b: "" });
    for (let i = 10; i < 50; i++) p.write({ [`in/${i}`]: link("../b"), [`in/k${i}/a.pem`]: "" });
    const { stderr } = await p.ok("in", "--symlinks", "follow", "-i", "*", "-i", "a.pem");
    expect(stderr.split("\n").slice(1, -1)).toEqual([
      '40 files were named by an include, and so are embedded. The first, "in/k10/a.pem", looks like a secret.',
      '40 links lead out of the input. The first is "in/10".',
    ]);
  });

  test("a wildcard confirms nothing, and nothing confirms a Git LFS pointer", async () => {
    const p = project({
      "in/k.pem": "",
      "in/a.png": "version https://git-lfs.github.com/spec/v1\n",
    });
    expect((await p.report("in", "-i", "*.pem", "-i", "a.png")).warnings).toEqual([
      expect.stringMatching(/secret.* name it in --include: "k.pem"\.$/),
      expect.stringContaining("git lfs pull"),
    ]);
  });

  test("a directory beside a file", async () => {
    const p = project({ "in/a": "", "robots.txt": "" });
    expect(await p.fails("in", "robots.txt", "--error-on-warnings")).toContain("--mount /=<input>");
    await p.ok("in", "--mount", "/=robots.txt", "--error-on-warnings");
  });

  test("a large module", async () => {
    const p = project({ "in/a": "" });
    fs.truncateSync(p.at("in/a"), 38e6);
    const args = ["in", "--no-compress", "--dry-run", "--error-on-warnings"];
    expect(await p.fails(...args)).toMatch(/50 MB.*--max-size/);
    await p.ok(...args, "--max-size", "60MB");
  });
});

test.each([
  "",
  "--mode preserve",
  "--mtime 5",
  "--level 9",
  "--brotli",
  "--split",
  "--solid",
  "--sidecar",
  "--plain",
  "--no-compress",
  "--store a",
])("each flag that a first run with %j suggests can be added", async (flags) => {
  const p = project({ "in/a": "a", "in/.b": "", "in/hollow/": "" });
  const args = ["in", ...flags.split(" ").filter(Boolean)];
  const suggested = (await p.ok(...args)).stderr.match(/--[a-z-]+/g);
  expect(suggested).toContain("--dot");
  if (!flags) expect(suggested).toEqual(["--plain", "--dot", "--empty-dirs"]);
  for (const flag of suggested) await p.ok(...args, flag, "--dry-run");
});

test.each(["--no-compress", "--no-compress --solid", "--plain"])(
  "a large module with %s is told to use --split, unless it goes to standard output",
  async (flags) => {
    const p = project({ "in/a": "" });
    fs.truncateSync(p.at("in/a"), 38e6);
    const remedy = async (out) => {
      const { stderr } = await p.ok("in", ...flags.split(" "), "--dry-run", "-o", out);
      return /50 MB.*/.exec(stderr)[0].match(/--(split|exclude)/g);
    };
    expect(await remedy("a.ts")).toEqual(["--split", "--exclude"]);
    expect(await remedy("-")).toEqual(["--exclude"]);
  },
);

test("libdeflate is suggested once for several slow targets", async () => {
  const targets = ["a.ts", "b.ts"].map((out) => ({ input: "in", out }));
  const p = project({
    "in/a": "a".repeat(999),
    "embed-assets.config.json": JSON.stringify(targets),
  });
  // Each look at the clock finds it two seconds later.
  let time = Date.now();
  const clock = vi.spyOn(Date, "now").mockImplementation(() => {
    time += 2000;
    return time;
  });
  const { stderr } = await p.ok();
  clock.mockRestore();
  expect(stderr.match(/^Wrote|libdeflate/gm)).toEqual(["Wrote", "libdeflate", "Wrote"]);
});
