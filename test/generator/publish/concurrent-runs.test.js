import fs from "node:fs";
import { expect, test } from "vitest";
import { initials, tree } from "../../support/letters.js";
import { runAfter } from "../../support/preload.js";
import { bin, project } from "../../support/project.js";

const split = ["-o", "out/a.mjs", "--split"];

test("a run that is overtaken just before it publishes starts again", async () => {
  const p = project({ ...tree("old", "oooo"), ...tree("a", "aaoo"), ...tree("b", "oobb") });
  await p.ok("old", ...split);
  const overtake = `let once = 1; fs.writeFileSync = (file, ...rest) => {
      if (/claim/.test(file) && once--) require("node:child_process").execFileSync(process.execPath, ${JSON.stringify([bin, "b", ...split])}, { stdio: "inherit" });
      return real.writeFileSync(file, ...rest); }`;
  const { status, stderr } = runAfter(p, overtake, "a", ...split);
  expect([status, stderr.match(/^Wrote/gm)]).toEqual([0, ["Wrote", "Wrote"]]);
  expect(initials(p, "out/a.mjs")).toBe("aaoo");
});

test("the lock of a dead run blocks nothing, even when its id is in use again", async () => {
  const claim = `out/.embed-assets-${process.pid}-claim0.tmp`;
  const p = project({ ...tree("a", "aa"), [claim]: "" });
  // A much older one would be swept away before the run looks for claims.
  const earlier = new Date(Date.now() - 60_000);
  fs.utimesSync(p.at(claim), earlier, earlier);
  expect((await p.report("a", ...split)).status).toBe("written");
  expect(fs.existsSync(p.at(claim))).toBe(true);
});

test("a run waits while another holds the lock", () => {
  const claim = `out/.embed-assets-${process.pid}-claim0.tmp`;
  const p = project({ ...tree("a", "aa"), [claim]: "" });
  const releaseAtThirdTry = `let tries = 0; fs.writeFileSync = (file, ...rest) => {
    if (/claim/.test(file) && ++tries === 3) { console.log(fs.existsSync("out/a.mjs")); fs.rmSync("${claim}"); }
    return real.writeFileSync(file, ...rest); }`;
  expect(runAfter(p, releaseAtThirdTry, "a", ...split)).toMatchObject({
    status: 0,
    stdout: "false\n",
  });
  expect(initials(p, "out/a.mjs")).toBe("aa");
});

test.each(["out", "out/a.mjs"])("%s may appear just after a run has found it missing", (name) => {
  const p = project(tree("a", "aa"));
  const appear = `const { native } = fs.realpathSync;
    fs.realpathSync.native = (file) => {
      try { return native(file); } catch (error) {
        if (!file.endsWith("/${name}")) throw error;
        fs.mkdirSync("out", { recursive: true });
        fs.writeFileSync("out/a.mjs", "");
        console.log("appeared");
        throw error;
      }
    };`;
  expect(runAfter(p, appear, "a", "-o", "out/a.mjs")).toMatchObject({
    status: 0,
    stdout: "appeared\n",
  });
  expect(initials(p, "out/a.mjs")).toBe("aa");
});

test("another run may remove the empty folder of parts just after a run has made it", () => {
  const p = project(tree("a", "aa"));
  const remove = `let once = 1; fs.mkdirSync = (dir, ...rest) => {
    const created = real.mkdirSync(dir, ...rest);
    if (dir.endsWith(".parts") && once-- > 0) { fs.rmdirSync(dir); console.log("removed"); }
    return created; }`;
  expect(runAfter(p, remove, "a", ...split)).toMatchObject({ status: 0, stdout: "removed\n" });
  expect(initials(p, "out/a.mjs")).toBe("aa");
});
