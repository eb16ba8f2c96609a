import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { bin, noise, project, prose, repo } from "./support/project.js";

const site = () => project({ "in/a.txt": prose(), "in/b.bin": noise(2000), "in/.env": "" });

describe("messages", () => {
  test("the summary goes to standard error, -q silences it and -v adds rows", async () => {
    const p = site();
    const { stdout, stderr } = await p.ok("in");
    expect(stdout).toBe("");
    expect(stderr).toMatch(/^Wrote assets\.gen\.ts: 2 files, 5\.3 kB in, [\d.]+ kB out/);
    expect((await p.ok("in", "-q", "--dot")).stderr).toBe("");
    expect((await p.ok("in", "-v")).stderr).toMatch(
      /gzip +\/a\.txt\n.*identity +\/b\.bin\n.*dot +in\/\.env/,
    );
  });

  test("--dry-run reports what a real run then does", async () => {
    const p = site();
    const dry = await p.report("in", "-o", "deep/a.ts", "--dry-run");
    expect(p.list()).toEqual(["in"]);
    expect(await p.report("in", "-o", "deep/a.ts")).toEqual({ ...dry, status: "written" });
    expect(dry.outputBytes).toBe(fs.statSync(p.at("deep/a.ts")).size);
  });

  test("--version and --help", async () => {
    const { version } = JSON.parse(fs.readFileSync(`${repo}/package.json`));
    expect((await project().ok("--version")).stdout).toBe(`${version}\n`);
    expect((await project().ok("--help")).stdout).toMatch(/Examples:\n {2}embed-assets \.\/public/);
  });

  test("a name cannot drive the terminal", async () => {
    const p = project({ "in/\u001b[2J\nx": "" });
    expect(
      (await p.ok("in", "-v")).stderr + (await p.ok("ls", "assets.gen.ts")).stdout,
    ).not.toContain("\u001b");
  });

  test("a long run on a terminal shows progress, and NO_COLOR holds", () => {
    const terminal = `process.stderr.isTTY = true;
      const now = Date.now; let ticks = 0; Date.now = () => now() + 300 * ticks++;`;
    const p = site().write({ "terminal.cjs": terminal });
    const run = (env) =>
      p.exec(process.execPath, ["-r", "./terminal.cjs", bin, "in", "--dot"], { env }).stderr;
    expect(run({})).toMatch(/\r\[#{24}\] 5\.3 kB of 5\.3 kB/);
    expect(run({})).toContain("\u001b[33mwarning:");
    expect(run({ NO_COLOR: "1" })).not.toContain("\u001b[33m");
  });

  test("a first run that took seconds mentions the faster compressor", async () => {
    const p = site().write({
      "slow.cjs": "const now = Date.now; let ticks = 0; Date.now = () => now() + 900 * ticks++;",
    });
    const run = (...flags) =>
      p.exec(process.execPath, ["-r", "./slow.cjs", bin, "in", ...flags]).stderr;
    const summaries = [
      (await p.ok("in", "-o", "quick.ts")).stderr,
      run(),
      run(),
      run("--compressor", "zlib"),
    ];
    expect(summaries.map((it) => it.includes("libdeflate"))).toEqual([false, true, false, false]);
  });

  test("a reader that stops early is no error", () => {
    const p = project({ "in/a": noise(1e6) });
    const script = 'set -o pipefail; "$0" "$1" in -o - -q | head -c 7';
    expect(p.must("bash", ["-c", script, process.execPath, bin])).toBe("// Code");
  });
});

describe("bad options", () => {
  test.each([
    [["--level", "0"], "--level"],
    [["--level", "12"], "--compressor libdeflate"],
    [["--level", "13", "--compressor", "libdeflate"], "--level"],
    [["--level", "six"], "--level"],
    [["--symlinks", "maybe"], '"follow" or "skip" or "error"'],
    [["--mtime", "2023-02-30"], "--mtime"],
    [["--mtime", "yesterday"], "--mtime"],
    [["--mode", "755"], "--mode"],
    [["--compressor", "zstd"], "--compressor"],
    [["--max-size", "big"], "--max-size"],
    [["--name", "my-assets"], "--name"],
    [["--name", "class"], "--name"],
    [["--name", "fingerprint"], "--name"],
    [["--mount", "docs"], "--mount"],
    [["--prefix", "../up"], "--prefix"],
    [["-x", ""], "--exclude"],
    [["-o", "a.txt"], "--out"],
    [["-o", "a.d.ts"], "--out"],
    [["-o", "in/a.txt/a.ts"], "in/a.txt/a.ts"],
    [["-o", "-", "--json"], "--json"],
    [["-o", "-", "--split"], "--split"],
    [["--check", "--watch"], "--watch"],
    [["--exlude", "x"], "--exclude"],
  ])("%j", async (flags, named) => {
    const p = site();
    expect(await p.fails("in", ...flags)).toContain(named);
    expect(p.list()).toEqual(["in"]);
  });

  test("no input", async () => {
    expect(await project().fails()).toContain("embed-assets ./public");
  });
});

describe("limits", () => {
  function sparse(p, name, size) {
    p.write({ [name]: "" });
    fs.truncateSync(p.at(name), size);
  }

  test("a file over 256 MiB, and inputs over 1 GiB", async () => {
    const p = project();
    sparse(p, "one/huge", 2 ** 28 + 1);
    expect(await p.fails("one")).toMatch(/"one\/huge".*256 MiB/);
    for (const i of [1, 2, 3, 4, 5]) sparse(p, `all/${i}`, 2 ** 28);
    expect(await p.fails("all")).toMatch(/"all\/5".*1 GiB/);
  });

  test("nesting past 128", async () => {
    const p = project({ [`in/${"d/".repeat(128)}x`]: "" });
    await p.ok("in");
    expect((await p.ok("ls", "assets.gen.ts")).stdout).toContain("/d/x");
    expect(await p.fails("in", "--prefix", "more")).toContain("128");
  });

  test("more than 200,000 entries", async () => {
    const p = project({ "in/": "" });
    for (let i = 0; i < 450; i++) p.write({ [`real/${i}`]: "", [`in/${i}`]: { link: "../real" } });
    expect(await p.fails("in")).toContain("200,000 entries");
  });

  test("a module over 50 MB warns, and one over 500 MB is refused", async () => {
    const p = project();
    sparse(p, "in/a", 190e6);
    expect((await p.ok("in", "--no-compress", "--dry-run")).stderr).toMatch(
      /warning: .*50 MB.*--split/,
    );
    sparse(p, "in/b", 191e6);
    expect(await p.fails("in", "--no-compress", "--dry-run")).toMatch(/500 MB.*--split/);
    // With equal sizes, only the contents show that these are not duplicates.
    fs.truncateSync(p.write({ "in/b": "b" }).at("in/b"), 190e6);
    expect(await p.fails("in", "--no-compress", "--dry-run")).toMatch(/500 MB.*--split/);
  });

  test("--max-size lists the largest files and writes nothing", async () => {
    const p = site().write({ "in/large.bin": noise(600_000) });
    expect(await p.fails("in", "--max-size", "500kb")).toMatch(
      /500\.0 kB.*\n +600\.0 kB +\/large\.bin\n.*b\.bin/,
    );
    expect(p.list()).toEqual(["in"]);
    const { outputBytes } = await p.report("in", "--max-size", "1.5 MB");
    await p.ok("in", "--max-size", `${outputBytes}`);
    await p.fails("in", "--max-size", `${outputBytes - 1}`);
  });
});
