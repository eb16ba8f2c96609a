// Which folder `toDirectory` keeps its copies in, and which it refuses.
import fs from "node:fs";
import path from "node:path";
import { fromFiles } from "embed-assets/fs";
import { toDirectory } from "embed-assets/node";
import { beforeAll, expect, test } from "vitest";
import { link, project } from "../../support/project.js";

const small = fromFiles({ "d/a": "a" });

let p;
beforeAll(async () => {
  p = project({
    "in/a": "a",
    "user.mjs": `
      import { assets, toDirectory } from "./out.mjs";
      console.log(toDirectory(assets, { cacheDir: process.argv[2] }));`,
  });
  await p.ok("in", "--node", "-o", "out.mjs");
});

const use = (args, options) => p.must(process.execPath, ["user.mjs", ...args], options).trim();

test("it lies in the user's cache, or else in a private temporary folder", () => {
  const host = project({ "home/": "", "tmp/": "", file: "" });
  const parent = (env) => path.dirname(use([], { env: { TMPDIR: host.at("tmp"), ...env } }));
  const cache = process.platform === "darwin" ? "Library/Caches" : ".cache";
  expect(parent({ HOME: host.at("home") })).toBe(host.at(`home/${cache}/embed-assets`));
  expect(parent({ XDG_CACHE_HOME: host.at("xdg") })).toBe(host.at("xdg/embed-assets"));
  const fallback = parent({ HOME: host.at("file") });
  expect(fallback).toBe(host.at(`tmp/embed-assets-${process.getuid()}`));
  expect(fs.statSync(fallback).mode & 0o777).toBe(0o700);
});

test("it refuses a place where another user could have planted files", () => {
  const host = project({ "open/": "", "elsewhere/": "" });
  fs.chmodSync(host.at("open"), 0o777);
  for (const dir of ["open", "open/below"]) {
    expect(() => toDirectory(small, { cacheDir: host.at(dir) })).toThrow("other users can write");
  }
  const key = path.basename(toDirectory(small, { cacheDir: host.at("mine") }));
  host.write({ [`linked/${key}`]: link("../elsewhere") });
  expect(() => toDirectory(small, { cacheDir: host.at("linked") })).toThrow("EACCES");
  expect([host.list("open"), host.list("elsewhere")]).toEqual([[], []]);
});

test("when both default folders are refused, it gives each with its reason and remedy", () => {
  const host = project({ "cache/": "", "tmp/": "" });
  for (const dir of host.list()) fs.chmodSync(host.at(dir), 0o777);
  const env = { XDG_CACHE_HOME: host.at("cache"), TMPDIR: host.at("tmp") };
  const { stderr } = p.exec(process.execPath, ["user.mjs"], { env });
  for (const dir of host.list()) {
    expect(stderr).toMatch(new RegExp(`other users can write.*chmod \\+t.*'${host.at(dir)}'`));
  }
  expect(stderr).toContain("code: 'EACCES'");
  fs.chmodSync(host.at("tmp"), 0o1777);
  expect(use([], { env })).toContain(host.at("tmp"));
});

test("when neither default folder has room, it names both", () => {
  const host = project({ "tmp/": "" });
  const env = { XDG_CACHE_HOME: host.at("cache"), TMPDIR: host.at("tmp") };
  const limited = ["-c", 'ulimit -f 0; exec "$0" user.mjs', process.execPath];
  const { stderr } = p.exec("/bin/sh", limited, { env });
  expect(stderr).toContain(`${host.at("cache/embed-assets")}: EFBIG`);
  expect(stderr).toContain(`${host.at(`tmp/embed-assets-${process.getuid()}`)}: EFBIG`);
});
