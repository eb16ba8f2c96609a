import { expect, test } from "vitest";
import { PackThread } from "../../../dist/src/generator/contents/thread.js";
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

const twoLongTasks = { "in/a": Buffer.alloc(6e6, "a"), "in/b": Buffer.alloc(6e6, "b") };

test("workers do not inherit the program's flags, which would run its preloaded code again", () => {
  const p = project(twoLongTasks).linkPackage();
  const env = withThreadHooks(p, { onWork: 'fs.writeFileSync("worked", "")' });
  p.write({
    "preload.cjs": 'console.log("preloaded");',
    "main.mjs": `import { generate } from "embed-assets";
      await generate({ input: "in" }, { workers: 2 });`,
  });
  expect(p.must(process.execPath, ["-r", "./preload.cjs", "main.mjs"], { env })).toBe(
    "preloaded\n",
  );
  expect(p.list()).toContain("worked");
});

test("a worker that throws as it starts fails the run with its reason", () => {
  const p = project(twoLongTasks).linkPackage();
  const env = withThreadHooks(p, { onStart: 'throw new Error("no thread today")', onWork: "" });
  const script = `import { generate } from "embed-assets";
    await generate({ input: "in" }, { workers: 2 }).catch((it) => console.log(it.code, it.message));`;
  const output = p.write({ "main.mjs": script }).must(process.execPath, ["main.mjs"], { env });
  expect(output).toMatch(/^COMPRESS .*a worker thread died \(no thread today\)/);
});

test("a worker that has died answers later tasks with its error, and does not leave them waiting", async () => {
  const thread = new PackThread();
  const task = () => ({
    size: 1,
    content: new Uint8Array(1),
    recipe: { compressor: "zlib", level: 1 },
  });
  thread.close();
  const died = [{ error: expect.stringContaining("a worker thread died") }];
  expect(await thread.packEach([task()])).toEqual(died);
  expect(await thread.packEach([task()])).toEqual(died);
}, 10_000);

test.runIf(process.platform === "linux")(
  "a run finishes where the address space has no room for a worker",
  async () => {
    const p = project({ "in/a": prose("a", 400_000), "in/b": prose("b", 400_000) });
    const command = `ulimit -v 1500000 && "${process.execPath}" "${bin}" in`;
    p.must("sh", ["-c", command]);
    await p.ok("in", "--check");

    const libdeflate = `${command} --compressor libdeflate`;
    const { status, stderr } = p.exec("sh", ["-c", libdeflate]);
    // Node 26 reserves less for WebAssembly by itself, and needs no advice.
    if (status === 0 && Number.parseInt(process.versions.node, 10) > 24) return;
    const [, setting] = /Set (NODE_OPTIONS=\S+),/.exec(stderr);
    p.must("sh", ["-c", `export ${setting} && ${libdeflate}`]);
  },
);
