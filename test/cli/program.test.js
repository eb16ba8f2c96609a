import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { bin, noise, project, prose, repo } from "../support/project.js";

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

  test.runIf(process.platform === "linux").each(["--help", "ls --help", "--version"])(
    "%s takes a reader that has gone for no error, and a full device for one",
    (command) => {
      const p = project();
      const run = (script) => p.exec("bash", ["-c", script, process.execPath, bin]);
      expect(run(`exec 3> >(:); wait $!; "$0" "$1" ${command} >&3`)).toMatchObject({
        status: 0,
        stderr: "",
      });
      expect(run(`"$0" "$1" ${command} > /dev/full`)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/^error: cannot write standard output: ENOSPC/),
      });
    },
  );
});

test("--help says that --quiet still prints a check's differences", async () => {
  expect((await project().ok("--help")).stdout).toMatch(
    /--quiet +print only errors, and the differences/,
  );
});
