import fs from "node:fs";
import { expect, test } from "vitest";
import { copyProject } from "../support/copies.js";
import { startProcess } from "../support/project.js";

test("twelve processes at once all get the whole tree, also after a cleaner", async () => {
  const { p } = await copyProject(200);
  for (const _ of ["first", "cleaned"]) {
    const children = Array.from({ length: 12 }, () =>
      startProcess(process.execPath, ["user.mjs", "race"], { cwd: p.dir }),
    );
    await Promise.all(children.map((it) => it.ended));
    const [copy, ...more] = p.list("race");
    expect([...new Set(children.map((it) => it.output)), ...more]).toEqual([
      `${p.at(`race/${copy}`)}\n`,
    ]);
    expect(p.list(`race/${copy}/kept`)).toEqual([]);
    for (const name of ["3", "4/4.txt", "run", "kept"]) p.remove(`race/${copy}/${name}`);
    for (const name of ["z", "5/5.txt"]) fs.truncateSync(p.at(`race/${copy}/${name}`));
  }
});
