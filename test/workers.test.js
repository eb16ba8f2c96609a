import { expect, test } from "vitest";
import { noise, project, prose } from "./support/project.js";
import { withThreadHooks } from "./support/threads.js";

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
