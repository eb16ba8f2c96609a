// A watcher restarts a program as soon as the index of a split module changes.
import { expect, test } from "vitest";
import { bin, project, prose } from "./support/project.js";

test("a .cjs index that is loaded at any step of a run reads its files afterwards", async () => {
  const loadEachIndex = `const fs = require("node:fs"), { renameSync } = fs, loaded = [];
    fs.renameSync = (from, to) => {
      renameSync(from, to);
      if (!to.endsWith("a.cjs")) return;
      delete require.cache[to];
      loaded.push(require(to).assets);
    };
    process.on("exit", () => console.log(loaded.map((it) => it.readFile("a", "utf8").slice(0, 3)).join()));`;
  const p = project({ "in/a": prose("old"), "watcher.cjs": loadEachIndex });
  const args = ["in", "--split", "-o", "a.cjs"];
  await p.ok(...args);
  p.write({ "in/a": prose("new") });
  expect(p.must(process.execPath, ["-r", "./watcher.cjs", bin, ...args])).toBe("new,new\n");
});
