import fs from "node:fs";
import { expect, test } from "vitest";
import { somePolls } from "../support/polls.js";
import { eventually, project } from "../support/project.js";

const OUT = "in/gen/assets.gen.ts";
const base64 = (text) => `"${Buffer.from(text).toString("base64")}"`;
const runsOf = (child) => child.output.match(/^(Wrote|\S+ is unchanged)/gm).length;

test("follows edits, atomic saves, a recreated input and errors, and never triggers itself", async () => {
  const p = project({ "in/a.txt": "first" });
  const child = p.start("in", "-o", OUT, "--watch");
  const embeds = (text) =>
    eventually(() => fs.existsSync(p.at(OUT)) && p.read(OUT)).toContain(base64(text));
  await eventually(() => child.output).toContain("Watching");

  p.write({ "in/a.txt": "again" });
  await embeds("again");
  fs.renameSync(p.write({ "in/.a.txt.swp": "saved" }).at("in/.a.txt.swp"), p.at("in/a.txt"));
  await embeds("saved");

  p.remove("in");
  await eventually(() => child.output).toMatch(/error: "in" does not exist/);
  p.write({ "in/deep/b.txt": "rebuilt" });
  await embeds("rebuilt");

  p.remove(OUT);
  await embeds("rebuilt");

  p.write({ "in/bad": { link: "nowhere" } });
  await eventually(() => child.output).toMatch(/error: "in\/bad"/);
  p.remove("in/bad");
  await eventually(() => child.output).toContain("is unchanged");

  const runs = runsOf(child);
  p.write({ "in/.last.swp": "last" });
  fs.renameSync(p.at("in/.last.swp"), p.at("in/last.txt"));
  await eventually(() => child.output).toMatch(/Wrote .*: 2 files/);
  // A run that the watch causes itself would come with its next poll.
  await somePolls();
  expect(runsOf(child)).toBe(runs + 1);
  child.kill("SIGINT");
  expect((await child.ended).signal).toBe("SIGINT");
  expect(p.list("in/gen")).toEqual(["assets.gen.ts"]);
});

test("waits for a missing input, and follows edits to the config file", async () => {
  const config = (name) => `export default { input: "in", watch: true, name: "${name}" };`;
  const p = project({ "embed-assets.config.mjs": config("before") });
  const child = p.start();
  await eventually(() => child.output).toMatch(/does not exist[\s\S]*Watching/);
  p.write({ "in/a": "" });
  await eventually(() => child.output).toContain("Wrote");
  p.write({ "embed-assets.config.mjs": "export default {" });
  await eventually(() => child.output).toContain("failed to load");
  p.write({ "embed-assets.config.mjs": config("after") });
  await eventually(() => p.read("assets.gen.ts")).toContain("assets as after");
});

test.each([
  ["its folder of parts", "a.mjs", () => "a.mjs.parts"],
  [
    "one part",
    "a.ts",
    (p) => `a.ts.parts/${p.list("a.ts.parts").find((it) => it.endsWith(".ts"))}`,
  ],
  ["its declaration file", "a.cjs", () => "a.d.cts"],
])("writes a split module again if %s is deleted", async (_, out, nameIn) => {
  const p = project({ "in/a.txt": "a", "in/b.txt": "b" });
  const child = p.start("in", "-o", out, "--split", "--watch");
  await eventually(() => child.output).toContain("Watching");
  const whole = p.snapshot();
  p.remove(nameIn(p));
  await eventually(() => runsOf(child)).toBe(2);
  expect(p.snapshot()).toEqual(whole);
});

test("starts no run when tsc --build --clean deletes the JavaScript beside a part", async () => {
  const p = project({ "in/a.txt": "a" });
  const child = p.start("in", "-o", "a.ts", "--split", "--watch");
  await eventually(() => child.output).toContain("Watching");
  const compiled = `a.ts.parts/${p.list("a.ts.parts").find((it) => it.endsWith(".js"))}`;
  const redirect = p.read(compiled);
  p.remove(compiled);
  await somePolls();
  p.write({ "in/b.txt": "" });
  await eventually(() => child.output).toMatch(/Wrote .*: 2 files/);
  expect([runsOf(child), p.read(compiled)]).toEqual([2, redirect]);
});

test("a split module settles if its output is a link to a file with another extension", async () => {
  const p = project({ "in/a.txt": "a", "real/": "", "a.js": { link: "real/a.ts" } });
  const child = p.start("in", "-o", "a.js", "--split", "--watch");
  await eventually(() => child.output).toContain("Watching");
  await somePolls();
  p.write({ "in/b.txt": "" });
  await eventually(() => child.output).toMatch(/Wrote .*: 2 files/);
  expect([runsOf(child), p.list("real/a.js.parts").length > 0]).toEqual([2, true]);
});
