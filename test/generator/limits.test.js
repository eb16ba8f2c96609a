import fs from "node:fs";
import { expect, test } from "vitest";
import { noise, project, prose } from "../support/project.js";

const site = () => project({ "in/a.txt": prose(), "in/b.bin": noise(2000), "in/.env": "" });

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
