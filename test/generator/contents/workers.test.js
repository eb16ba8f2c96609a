import { expect, test } from "vitest";
import { bin, expectBytes, noise, project, prose } from "../../support/project.js";
import { seededTree } from "../../support/seeded-tree.js";
import { withThreadHooks } from "../../support/threads.js";

/** Generates `out` in a process of its own, and counts the threads that started and that did work. */
function generateWith(p, workers, out) {
  const env = withThreadHooks(p.write({ log: "" }), {
    onStart: 'fs.appendFileSync("log", "started " + threadId + "\\n")',
    onWork: 'fs.appendFileSync("log", "worked " + threadId + "\\n")',
  });
  const script = `
    import { generate } from "embed-assets";
    await generate({ input: "in", out: "${out}" }, { workers: ${workers} });`;
  p.write({ "main.mjs": script }).must(process.execPath, ["main.mjs"], { env });
  const events = [...new Set(p.read("log").split("\n"))];
  const count = (kind) => events.filter((it) => it.startsWith(kind)).length;
  return { started: count("started"), worked: count("worked") };
}

test("the output is the same for any number of workers", () => {
  const p = project({ "in/noise": noise(2e5), "in/twin": prose("7", 175_000) }).linkPackage();
  for (let i = 1; i < 10; i++) p.write({ [`in/${i}`]: prose(`${i}`, i * 25_000) });
  const [none, one, two, four] = [0, 1, 2, 4].map((it) => generateWith(p, it, `${it}.ts`));

  expect(none).toEqual({ started: 0, worked: 0 });
  expect(one.started).toBeLessThanOrEqual(1);
  expect(two.worked).toBeGreaterThan(0);
  expect(four.worked).toBeGreaterThan(0);
  expect(four.started).toBeGreaterThan(two.started);
  expect(new Set([0, 1, 2, 4].map((it) => p.read(`${it}.ts`))).size).toBe(1);
});

test("small files that go to a worker in one message each get their own bytes", async () => {
  const files = seededTree();
  const p = project().linkPackage();
  for (const [path, content] of Object.entries(files)) p.write({ [`in${path}`]: content });
  expect(generateWith(p, 2, "a.mjs").worked).toBe(1);
  const { assets } = await p.load("a.mjs");
  for (const [path, content] of Object.entries(files)) expectBytes(assets.readFile(path), content);
});

test.runIf(process.platform === "linux")(
  "a run finishes where the address space has no room for a worker",
  async () => {
    const p = project({ "in/a": prose("a", 400_000), "in/b": prose("b", 400_000) });
    const command = `ulimit -v 1500000 && "${process.execPath}" "${bin}" in`;
    p.must("sh", ["-c", command]);
    await p.ok("in", "--check");

    const libdeflate = `${command} --compressor libdeflate`;
    const [, setting] = /Set (NODE_OPTIONS=\S+),/.exec(p.exec("sh", ["-c", libdeflate]).stderr);
    p.must("sh", ["-c", `export ${setting} && ${libdeflate}`]);
  },
);
