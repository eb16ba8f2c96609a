// What `toNodeFs` does where it cannot be like the real disk.
import fs from "node:fs";
import { finished } from "node:stream/promises";
import { promisify } from "node:util";
import { fromFiles } from "embed-assets/fs";
import { toNodeFs, toVfs } from "embed-assets/node";
import { withFaults } from "embed-assets/testing";
import { beforeAll, expect, test } from "vitest";
import { embedForNodeFs } from "../../support/node-fs-tree.js";
import { project, prose, repo } from "../../support/project.js";

let p;
let assets;
let ours;
beforeAll(async () => {
  ({ p, assets, ours } = await embedForNodeFs());
});

test("finds a file by a relative or a Windows path", () => {
  for (const path of [
    "d/run",
    "C:\\d\\run",
    "c:/d/run",
    "\\d\\run",
    "\\\\?\\C:\\d\\run",
    new URL("file:///C:/d/run"),
  ]) {
    expect(ours.readFileSync(path, "utf8")).toBe("#!/bin/sh");
  }
  expect(ours.readdirSync("C:\\")).toEqual(["a.txt", "d", "hollow"]);
  expect(ours.realpathSync("C:\\d\\e\\..")).toBe("C:\\d");
  expect(toNodeFs(fromFiles({ "a\\b": "name", "a/b": "path" })).readFileSync("a\\b", "utf8")).toBe(
    "name",
  );
});

test("gives Node's own kinds of object", () => {
  expect(ours.statSync("/d")).toBeInstanceOf(fs.Stats);
  expect(ours.readdirSync("/d", { withFileTypes: true })[0]).toBeInstanceOf(fs.Dirent);
});

test("has every function of node:fs, and none reaches the disk", async () => {
  const functions = (api) =>
    Object.keys(api).filter((it) => /^[a-z]/.test(it) && typeof api[it] === "function");
  expect(functions(ours)).toEqual(expect.arrayContaining(functions(fs)));
  expect(functions(ours.promises)).toEqual(expect.arrayContaining(functions(fs.promises)));
  const target = p.at("in/a.txt");
  expect([ours.existsSync(target), ours.statSync(target, { throwIfNoEntry: false })]).toEqual([
    false,
    undefined,
  ]);
  expect(() => ours.readFileSync(0)).toThrow("EBADF");
  expect(() => ours.watch(target)).toThrow("ENOSYS");

  const before = p.snapshot();
  const refusal = { code: "EROFS" };
  for (const name of "writeFile appendFile mkdir mkdtemp rm rmdir unlink rename cp copyFile chmod chown truncate utimes link symlink".split(
    " ",
  )) {
    expect(() => ours[`${name}Sync`](target, "x")).toThrow("EROFS");
    await expect(promisify(ours[name])(target, "x")).rejects.toMatchObject(refusal);
    await expect(ours.promises[name](target, "x")).rejects.toMatchObject(refusal);
  }
  for (const flags of ["w", "a+", "r+", fs.constants.O_RDWR])
    expect(() => ours.openSync("/a.txt", flags)).toThrow("EROFS");
  expect(() => ours.accessSync("/a.txt", ours.constants.W_OK)).toThrow("EROFS");
  await expect((await ours.promises.open("/a.txt")).write("x")).rejects.toMatchObject(refusal);
  expect(
    await new Promise((resolve) => ours.createWriteStream(target).on("error", resolve)),
  ).toMatchObject(refusal);
  expect(p.snapshot()).toEqual(before);
});

test("calls back later, stops on a signal, and passes a read error on", async () => {
  const order = [];
  await new Promise((resolve) => {
    ours.stat("/", () => resolve(order.push("callback")));
    order.push("return");
  });
  expect(order).toEqual(["return", "callback"]);
  await expect(
    ours.promises.readFile("/a.txt", { signal: AbortSignal.abort() }),
  ).rejects.toMatchObject({ name: "AbortError" });
  const failing = toNodeFs(withFaults(assets, { operation: "read" }));
  await expect(failing.createReadStream("/a.txt").toArray()).rejects.toMatchObject({
    code: "EIO",
  });
});

test("a handle gives lines, and a directory its entries one by one", async () => {
  const lines = [];
  for await (const line of (await ours.promises.open("/d/run")).readLines()) lines.push(line);
  expect(lines).toEqual(["#!/bin/sh"]);
  const dir = ours.opendirSync("/d/e");
  expect([dir.readSync().name, await dir.read(), await dir.close()]).toEqual([
    "\u00e9",
    null,
    undefined,
  ]);
  expect(() => dir.readSync()).toThrow("closed");
});

test("takes a module of the first release", async () => {
  const old = await project({
    "old.mjs": fs.readFileSync(`${repo}/test/fixtures/format-1/whole.mjs`),
  }).load("old.mjs");
  expect(toNodeFs(old.assets).readFileSync("/a.txt", { encoding: "utf8" })).toBe(prose("a", 30));
});

test("--node imports nothing, and reserves its names only when it is on", async () => {
  expect(p.read("out.mjs")).not.toMatch(/^import |require\(/m);
  expect(await p.fails("in", "--node", "--name", "toNodeFs", "--dry-run")).toContain("reserved");
  await p.ok("in", "--name", "toNodeFs", "--dry-run");
});

test("without node:vfs, toVfs points to toDirectory", () => {
  expect(() => toVfs(assets)).toThrow(/^[^\n]*toDirectory[^\n]*$/);
});

test("createReadStream and createWriteStream also work with new, as Node's do", async () => {
  const stream = new ours.createReadStream("/a.txt", "utf8");
  expect(stream).toBeInstanceOf(ours.ReadStream);
  expect((await stream.toArray()).join("")).toBe(assets.readFile("a.txt", "utf8"));
  await expect(finished(new ours.createWriteStream("/b"))).rejects.toMatchObject({ code: "EROFS" });
});
