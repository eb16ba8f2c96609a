import { beforeAll, expect, test } from "vitest";
import { noise, project } from "../support/project.js";

let assets;
beforeAll(async () => {
  assets = await project({
    "in/d/b.bin": noise(300),
    "in/d/e/\u00e9": "",
    "in/d/run": "#!/bin/sh",
  }).embed("in");
});

test("the module's own methods forgive habits from node:fs, or name toNodeFs", () => {
  expect(assets.readFile("d/run", { encoding: "utf8", flag: "r" })).toBe("#!/bin/sh");
  expect(assets.readFile("d/run", { encoding: null })).toBeInstanceOf(Uint8Array);
  expect(assets.readdir("d/e", { withFileTypes: false, encoding: "utf8" })).toEqual(["\u00e9"]);
  expect(assets.open("d/run", "r").text()).toBe("#!/bin/sh");
  expect(["d", "d/run"].map(assets.stat).map((it) => it.name)).toEqual(["d", "run"]);
  for (const [method, ...args] of [
    ["readFile", () => {}],
    ["readFile", "utf8", () => {}],
    ["readFile", { encoding: "hex" }],
    ["readdir", { recursive: true }],
    ["readdir", () => {}],
    ["stat", { throwIfNoEntry: false }],
    ["stat", { bigint: true }],
    ["open", "w"],
    ["exists", () => {}],
    ["walk", () => {}],
    ["glob", { cwd: "/d" }],
  ]) {
    expect(() => assets[method]("d/run", ...args), method).toThrow("toNodeFs");
  }
});

test.each([
  [
    "readFile",
    "base64",
    '"base64" is not supported here, so use the encoding "utf8" or "utf-8", or toNodeFs',
  ],
  [
    "readdir",
    { recursive: true },
    "recursive: true is not supported here, so use walk or toNodeFs",
  ],
  ["open", "w", '"w" is not supported here, so use toNodeFs'],
  ["stat", () => {}, "a callback is not supported"],
])("%s names the argument that it refuses: %s", (method, argument, message) => {
  expect(() => assets[method]("d", argument)).toThrow(message);
});

test("a path with a backslash is missing, and the error says why", async () => {
  const assets = await project({ "in/a/b.txt": "", "in/c\\d": "" }).embed("in");
  expect(() => assets.readFile("a\\b.txt")).toThrow(
    expect.objectContaining({ code: "ENOENT", message: expect.stringContaining("forward slash") }),
  );
  expect(() => assets.readFile("a/c.txt")).toThrow("no such file or directory, open");
  expect(assets.exists("c\\d")).toBe(true);
});

test.each([
  ["readFile", "path is not a string"],
  ["glob", "pattern is not a string"],
])("%s refuses an array, and does not convert it to a string", (method, message) => {
  expect(() => assets[method](["d/run"])).toThrow(`EINVAL: ${message}`);
});

test("a directory can seek to its start and nowhere else", () => {
  const directory = assets.open("d");
  expect(directory.seek(0)).toBe(0);
  expect(() => directory.seek(1)).toThrow("EINVAL");
  expect(() => directory.seek(0, "end")).toThrow("EINVAL");
});
