import { expect, test } from "vitest";
import { project, prose } from "../support/project.js";

const tree = (dir, words) =>
  Object.fromEntries([...words].map((it, i) => [`${dir}/${i}.txt`, prose(it + i)]));
const initials = (p, out) =>
  p
    .must(process.execPath, [
      "--input-type=module",
      "-e",
      `const { assets } = await import("./${out}"); console.log(assets.glob("*").map((it) => assets.readFile(it, "utf8")[0]).join(""))`,
    ])
    .trim();

const split = ["-o", "out/a.mjs", "--split"];

test("both succeed, and the module is one run's", async () => {
  const p = project({ ...tree("old", "oooooo"), ...tree("a", "aaaooo"), ...tree("b", "ooobb") });
  for (let race = 0; race < 8; race++) {
    await p.ok("old", ...split);
    const runs = ["a", "b"].map((it) => p.start(it, ...split));
    expect(
      await Promise.all(runs.map((it) => it.ended)),
      runs.map((it) => it.output).join(),
    ).toMatchObject([{ status: 0 }, { status: 0 }]);
    const winner = { aaaooo: "a", ooobb: "b" }[initials(p, "out/a.mjs")];
    expect((await p.report(winner, ...split, "--check")).status).toBe("current");
    expect(p.list("out")).toEqual(["a.d.mts", "a.mjs", "a.mjs.parts"]);
  }
});
