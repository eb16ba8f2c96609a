import { expect, test } from "vitest";
import { initials, tree } from "../support/letters.js";
import { project } from "../support/project.js";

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
