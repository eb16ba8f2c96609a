// Runs that share their files with other programs, and with each other.

import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { tree } from "../support/letters.js";
import { eventually, prose } from "../support/project.js";
import { hostProject, isWindows } from "./host.js";

const initials = (p) =>
  p.host.evaluate(`
    const { assets } = await import("./out/a.mjs");
    return assets.glob("*").map((it) => assets.readFile(it, "utf8")[0]).join("");`);

async function holdOpen(p, file) {
  const holder = p.host.startScript(
    `fs.openSync(${JSON.stringify(file)}); console.log("held"); setInterval(() => {}, 1000);`,
  );
  await eventually(holder.output).toContain("held");
  return holder;
}

describe.runIf(isWindows)("a file that is held open", () => {
  const args = ["-o", "out/a.mjs"];

  test("fails the run with the likely cause, and stays as it was", async () => {
    const p = hostProject({ ...tree("old", "o"), ...tree("new", "n") });
    await p.ok("old", ...args);
    const before = p.snapshot("out");
    const holder = await holdOpen(p, "out/a.mjs");
    expect(await p.host.fails("new", ...args)).toMatch(/a\.mjs.*open/);
    expect(p.snapshot("out")).toEqual(before);
    expect((await p.host.report("old", ...args)).status).toBe("unchanged");
    await holder.stop();
    expect((await p.host.report("new", ...args)).status).toBe("written");
  });

  test("for a moment, as by a virus scanner, is waited for", async () => {
    const p = hostProject({ ...tree("old", "o"), ...tree("new", "n") });
    await p.ok("old", ...args);
    p.write({
      // The file is let go only once a rename over it has really been refused.
      "scanner.cjs": `const fs = require("node:fs"), { renameSync } = fs, held = fs.openSync("out/a.mjs");
        fs.renameSync = (...args) => {
          try { renameSync(...args); } catch (error) { console.log("refused"); fs.closeSync(held); throw error; }
        };`,
    });
    const run = p.host.startScript(`
      await import("./scanner.cjs");
      process.argv.push("new", "-o", "out/a.mjs");
      (await import("node:module")).createRequire(import.meta.url)(${JSON.stringify(p.host.bin)});`);
    expect(await run.ended).toMatchObject({ status: 0, stdout: "refused\n" });
    expect(await initials(p)).toBe("n");
  });

  test("among the parts leaves a whole module, which the next run tidies", async () => {
    const p = hostProject({ ...tree("old", "oooo"), ...tree("new", "nnnn") });
    await p.ok("old", ...args, "--split");
    const holder = await holdOpen(p, `out/a.mjs.parts/${p.list("out/a.mjs.parts")[2]}`);
    expect(await p.host.fails("new", ...args, "--split")).toMatch(/a\.mjs.*open/);
    expect(await initials(p)).toMatch(/^(oooo|nnnn)$/);
    await holder.stop();
    await p.host.ok("new", ...args, "--split");
    expect((await p.report("new", ...args, "--split", "--check")).status).toBe("current");
  });

  test("fails extract --force, and leaves no temporary file", async () => {
    const p = hostProject({ ...tree("in", "n"), ...tree("back", "o") });
    await p.ok("in");
    await holdOpen(p, "back/0.txt");
    expect(await p.host.fails("extract", "assets.gen.ts", "back", "--force")).toMatch(
      /0\.txt.*open/,
    );
    expect(p.snapshot("back")).toEqual({ "0.txt": prose("o0") });
  });
});

test.each([[[]], [["--split"]], [["--sidecar"]]])(
  "racing runs all succeed, and one wins %j",
  async (flags) => {
    const words = { a: "aaaooo", b: "ooobb", c: "ococ" };
    const p = hostProject(tree("old", "oooooo"));
    for (const [dir, it] of Object.entries(words)) p.write(tree(dir, it));
    const args = ["-o", "out/a.mjs", ...flags];
    for (let race = 0; race < 3; race++) {
      await p.ok("old", ...args);
      const before = p.list("out");
      await Promise.all(Object.keys(words).map((dir) => p.host.ok(dir, ...args)));
      const found = await initials(p);
      const winner = Object.keys(words).find((dir) => words[dir] === found);
      expect((await p.report(winner, ...args, "--check")).status).toBe("current");
      expect(p.list("out")).toEqual(before);
    }
  },
);

test("what a killed run left is removed by the next", async () => {
  const p = hostProject(tree("in", "a"));
  const killed = p.host.startScript(`
    fs.renameSync = () => process.kill(process.pid, "SIGKILL");
    process.argv.push("in", "-o", "out/a.mjs");
    (await import("node:module")).createRequire(import.meta.url)(${JSON.stringify(p.host.bin)});`);
  await killed.ended;
  expect(p.list("out").join()).toContain(".tmp");
  await p.host.ok("in", "-o", "out/a.mjs");
  expect(p.list("out")).toEqual(["a.d.mts", "a.mjs"]);
});

describe("--watch", () => {
  const embeds = (p, text) =>
    eventually(() => p.read("in/gen/a.ts")).toContain(Buffer.from(text).toString("base64"));
  async function watching() {
    const p = hostProject({ "in/a.txt": "first", "in/d/b.txt": "b" });
    const watcher = p.host.start("in", "-o", "in/gen/a.ts", "--watch");
    await eventually(watcher.output).toContain("Watching");
    return { p, watcher };
  }

  test("follows edits, a rename that changes only case, and a recreated input", async () => {
    const { p, watcher } = await watching();
    await embeds(p.write({ "in/a.txt": "again" }), "again");
    fs.renameSync(p.at("in/a.txt"), p.at("in/A.txt"));
    await eventually(() => p.read("in/gen/a.ts")).toContain('"/A.txt"');
    await p.host.evaluate('fs.rmSync("in", { recursive: true })');
    await eventually(watcher.output).toContain('error: "in" does not exist');
    await embeds(p.write({ "in/c.txt": "rebuilt" }), "rebuilt");
    await watcher.stop();
  });

  test.runIf(isWindows)("catches up once an output that was held open is let go", async () => {
    const { p, watcher } = await watching();
    const holder = await holdOpen(p, "in/gen/a.ts");
    p.write({ "in/a.txt": "while held" });
    await eventually(watcher.output).toContain("error: cannot write");
    await holder.stop();
    await embeds(p, "while held");
    await watcher.stop();
  });
});

test("a program that has read from its sidecar does not stop a run from replacing it", async () => {
  const p = hostProject({ ...tree("old", "oo"), ...tree("new", "nn") });
  await p.host.ok("old", "-o", "a.mjs", "--sidecar");
  const results = await p.host.evaluate(`
    const { assets } = await import("./a.mjs");
    const [name] = assets.readdir("/");
    assets.readFile(name);
    const { generate } = await import("embed-assets");
    const { status } = await generate({ input: "new", out: "a.mjs", sidecar: true });
    try { assets.readFile(name); } catch (error) { return [status, error.code]; }`);
  expect(results).toEqual(["written", "EIO"]);
});
