import fs from "node:fs";
import path from "node:path";
import { fromFiles } from "embed-assets/fs";
import { toDirectory } from "embed-assets/node";
import { withFaults } from "embed-assets/testing";
import { beforeAll, expect, test } from "vitest";
import { link, noise, project, prose, startProcess } from "./support/project.js";

const user = `
  import fs from "node:fs";
  import { assets, toDirectory } from "./out.mjs";
  const dir = toDirectory(assets, { cacheDir: process.argv[2] });
  for (const it of assets.walk()) {
    if (it.isFile() && !fs.readFileSync(dir + it.path).equals(assets.readFile(it.path))) throw new Error(it.path);
  }
  console.log(dir);`;
const small = fromFiles({ "d/a": "a" });

let p;
let assets;
beforeAll(async () => {
  p = project({
    "in/run": "#!/bin/sh\necho ran",
    "in/z": noise(9e5),
    "in/kept/.keep": "",
    "user.mjs": user,
  });
  for (let i = 0; i < 200; i++) p.write({ [`in/${i % 7}/${i}.txt`]: prose(`${i}`) });
  fs.chmodSync(p.at("in/run"), 0o755);
  assets = await p.embed("in", "--node", "--mode", "preserve");
});

const use = (args, options) => p.must(process.execPath, ["user.mjs", ...args], options).trim();

test("the copy is whole, is keyed by content, and is not read again", () => {
  const cacheDir = project().dir;
  const dir = toDirectory(assets, { cacheDir });
  expect(p.must(`${dir}/run`, [])).toBe("ran\n");
  expect(fs.readdirSync(`${dir}/kept`)).toEqual([]);
  expect(toDirectory(withFaults(assets, { operation: "read" }), { cacheDir })).toBe(dir);
  const others = [{ "d/a": "a" }, { "d/a": "b" }, { "d/b": "a" }, {}].map((it) =>
    toDirectory(fromFiles(it), { cacheDir }),
  );
  expect(fs.readdirSync(cacheDir)).toEqual([dir, ...others].map((it) => path.basename(it)).sort());
});

test("twelve processes at once all get the whole tree, also after a cleaner", async () => {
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
  }
});

test("a kill or a full disk leaves no copy, and the next start tidies up", () => {
  p.write({
    "kill.cjs": `
      const fs = require("node:fs"), { writeFileSync } = fs;
      let left = 50;
      fs.writeFileSync = (...args) => (left-- ? writeFileSync(...args) : process.kill(process.pid, "SIGKILL"));`,
  });
  const full = p.exec("sh", ["-c", 'ulimit -f 500; exec "$0" user.mjs hard', process.execPath]);
  expect([full.stderr.includes("EFBIG"), p.list("hard")]).toEqual([true, []]);
  expect(p.exec(process.execPath, ["-r", "./kill.cjs", "user.mjs", "hard"]).signal).toBe("SIGKILL");
  expect(p.list("hard")).toEqual([expect.stringMatching(/^\.partial-/)]);
  expect([path.basename(use(["hard"]))]).toEqual(p.list("hard"));
});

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

// Only root can give a folder away.
test.runIf(process.getuid() === 0)("it refuses a folder or a copy that another user owns", () => {
  for (const owned of [path.dirname, (copy) => copy]) {
    const cacheDir = project().at("cache");
    fs.chownSync(owned(toDirectory(small, { cacheDir })), 65534, 65534);
    expect(() => toDirectory(small, { cacheDir })).toThrow("another user owns it");
  }
});

test("bad arguments and wrong bytes are refused", () => {
  const cacheDir = project().dir;
  expect(() => toDirectory(small, { cachedir: cacheDir })).toThrow("cacheDir");
  expect(() => toDirectory("public")).toThrow("must be a filesystem");
  expect(() => toDirectory({ ...small, readFile: () => Uint8Array.of(0) }, { cacheDir })).toThrow(
    "hash",
  );
  expect(fs.readdirSync(cacheDir)).toEqual([]);
});
