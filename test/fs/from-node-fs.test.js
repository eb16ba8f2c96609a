import fs from "node:fs";
import { generate } from "embed-assets";
import { fromNodeFs } from "embed-assets/fs";
import { checkFileSystem } from "embed-assets/testing";
import { memfs } from "memfs";
import { expect, test } from "vitest";
import { filesOf, link, project, prose } from "../support/project.js";

test("reads memfs into a filesystem that is an input", async () => {
  const { fs: memory } = memfs({
    "/site/a.txt": prose(),
    "/site/cafe\u0301/.b": "b",
    "/site/none": null,
    "/other": "",
  });
  memory.chmodSync("/site/a.txt", 0o755);
  memory.utimesSync("/site/a.txt", 5, 5);
  const read = await fromNodeFs(memory.promises, "/site");
  checkFileSystem(read, ["none"]);
  expect(filesOf(read)).toEqual(["/a.txt", "/caf\u00e9/.b"]);
  expect(read.stat("a.txt")).toMatchObject({ mode: 0o555, mtime: new Date(5000) });
  expect((await generate({ input: read, dryRun: true })).files).toHaveLength(1);
});

test("names what it cannot read", async () => {
  const disk = project({ "broken/a": link("nowhere"), "loop/a": link(".") });
  for (const dir of ["broken", "loop", "absent"]) {
    await expect(fromNodeFs(fs.promises, disk.at(dir))).rejects.toMatchObject({
      code: "INPUT",
      path: expect.stringContaining(disk.at(dir)),
    });
  }
  await expect(fromNodeFs(fs, disk.dir)).rejects.toThrow("fromNodeFs(fs.promises, dir)");
});

test.each([
  [{ isFile: () => true, size: 2 ** 29 }, "256 MiB"],
  [{ isFile: () => true, size: 2 ** 28 }, "1 GiB"],
  [{ isFile: () => false, isDirectory: () => true }, "128"],
])("refuses at a limit before it reads (%#)", async (stats, limit) => {
  const endless = {
    readdir: async () => [..."abcde"],
    stat: async () => stats,
    readFile: expect.unreachable,
  };
  await expect(fromNodeFs(endless, "/")).rejects.toMatchObject({
    code: "LIMIT",
    message: expect.stringContaining(limit),
  });
});
