import { createRequire } from "node:module";
import { crc32 } from "node:zlib";
import { checkFileSystem } from "embed-assets/testing";
import { describe, expect, test } from "vitest";
import { bin, link, noise, project, prose } from "../support/project.js";

const tree = (word) =>
  Object.fromEntries([1, 2, 3, 4].map((i) => [`in/${i}.txt`, prose(`${word}${i}`)]));
const args = ["in", "-o", "out/a.mjs", "--split"];
const FOLDER = "out/a.mjs.parts";

test.each(["a.mjs", "a b#%.mjs", "a.cjs"])(
  "%s has the same API, and ls and extract read it",
  async (out) => {
    const p = project({ ...tree("x"), "in/twin": prose("x1"), "in/raw": noise(9) });
    await p.ok("in", "-o", out, "--split", "--brotli");
    expect(p.read(out)).not.toContain("data() {");
    const script = `import(require("url").pathToFileURL(process.argv[1])).then((it) => console.log(it.assets.readFile("twin").length))`;
    expect(p.must(process.execPath, ["-e", script, out])).toBe(`${prose("x1").length}\n`);
    expect(JSON.parse((await p.ok("ls", out, "--json")).stdout)).toHaveLength(6);
    await p.ok("extract", out, "back");
    expect(p.snapshot("back")).toEqual(p.snapshot("in"));
  },
);

test("changing one asset touches one part and the index", async () => {
  const p = project(tree("x"));
  await p.ok(...args);
  const before = p.snapshot("out");
  expect((await p.write({ "in/2.txt": noise(5e4) }).run(...args, "--check")).stderr).toContain(
    "changed /2.txt",
  );
  expect((await p.report(...args)).files.filter((it) => it.reused)).toHaveLength(3);
  const after = p.snapshot("out");
  expect(Object.keys(after).sort()).toEqual(Object.keys(before).sort());
  const touched = Object.keys(after).filter((name) => after[name] !== before[name]);
  expect(touched).toEqual(["a.mjs", expect.stringMatching(/^a\.mjs\.parts\//)]);
  checkFileSystem((await p.load("out/a.mjs")).default);
});

test("a missing, damaged or leftover part is stale", async () => {
  const p = project(tree("x"));
  await p.ok(...args);
  const good = p.snapshot("out");
  const part = `${FOLDER}/${p.list(FOLDER)[0]}`;
  const damages = [
    () => p.remove(part),
    () => p.edit(part, (text) => text.replace("H4sI", "AAAA")),
    () => p.write({ [`${FOLDER}/ff.mjs`]: p.read(part) }),
  ];
  for (const damage of damages) {
    damage();
    expect((await p.run(...args, "--check")).status).toBe(1);
    await p.ok(...args);
    expect(p.snapshot("out")).toEqual(good);
  }
});

test("only parts that we wrote are removed or replaced", async () => {
  const p = project(tree("x"));
  await p.ok(...args);
  const [part] = p.list(FOLDER);
  p.write({
    [`${FOLDER}/notes.txt`]: "mine",
    [`${FOLDER}/ff.mjs`]: "mine",
    [`${FOLDER}/${part}`]: "mine",
  });
  expect(await p.fails(...args)).toContain(part);
  await p.ok("in", "-o", "out/a.mjs");
  expect(p.list(FOLDER)).toEqual([part, "ff.mjs", "notes.txt"]);
  p.remove(FOLDER);
  await p.ok(...args);
  await p.ok("in", "-o", "out/a.mjs");
  expect(p.list("out")).toEqual(["a.d.mts", "a.mjs"]);
});

test("an index imports its parts in the order of their names, so that branches merge", async () => {
  const p = project(tree("x"));
  await p.ok(...args);
  expect(p.read("out/a.mjs").match(/(?<=parts\/)\w+\.mjs/g)).toEqual(p.list(FOLDER));
});

test("a bucket overflows into a second part at 48 MB, and both parts load", async () => {
  const names = Array.from({ length: 999 }, (_, i) => `${i}.png`);
  const [first, second, third] = names.filter((it) => crc32(`/${it}`) % 64 === 0).sort();
  // As base64, the first two files take 47.9 MB and all three take 48.1 MB.
  const sizes = { [first]: 35.8e6, [second]: 0.1e6, [third]: 0.2e6 };
  const p = project();
  for (const [name, size] of Object.entries(sizes))
    p.write({ [`in/${name}`]: Buffer.alloc(size, name) });
  await p.ok(...args, "--no-compress");
  expect(p.list(FOLDER)).toEqual(["00-1.mjs", "00.mjs"]);
  expect(p.read(`${FOLDER}/00-1.mjs`).match(/\d+\.png/g)).toEqual([third]);
  const script = `import("./out/a.mjs").then(({ assets }) => console.log(assets.readdir("/").map((it) => assets.readFile(it).length).join()))`;
  expect(p.must(process.execPath, ["-e", script])).toBe(`${Object.values(sizes)}\n`);
});

test("a copy of a part under another name, and a link to a part, are left alone", async () => {
  const p = project(tree("x"));
  await p.ok(...args);
  const [part] = p.list(FOLDER);
  p.write({
    [`${FOLDER}/backup.txt`]: p.read(`${FOLDER}/${part}`),
    [`${FOLDER}/ff.mjs`]: link(part),
  });
  await p.ok(...args);
  expect(p.list(FOLDER)).toEqual(expect.arrayContaining(["backup.txt", "ff.mjs"]));
});

test("a link to an index is read with the parts that lie beside the index", async () => {
  const p = project(tree("x"));
  await p.ok(...args);
  await p.write({ "a.mjs": link("out/a.mjs") }).ok("extract", "a.mjs", "back");
  expect(p.snapshot("back")).toEqual(p.snapshot("in"));
});

describe("a split .cjs module", () => {
  const lazy = ["in", "-o", "a.cjs", "--split", "--brotli"];
  const files = { ...tree("x"), "in/raw": "raw bytes", "in/twin": prose("x1") };
  function load(p) {
    const require = createRequire(p.at("x.js"));
    const loaded = () =>
      Object.keys(require.cache).filter((it) => it.startsWith(p.at("a.cjs.parts"))).length;
    return { assets: require("./a.cjs").assets, loaded };
  }

  test("loads a part when a file in it is first read", async () => {
    const p = project(files);
    await p.ok(...lazy);
    const { assets, loaded } = load(p);
    expect([[...assets.walk()].length, loaded()]).toEqual([7, 0]);
    expect([assets.readFile("twin", "utf8"), loaded()]).toEqual([prose("x1"), 1]);
    checkFileSystem(assets);
    expect((await p.report(...lazy)).files.every((it) => it.reused)).toBe(true);
  });

  const editParts = (p, change) => {
    for (const part of p.list("a.cjs.parts")) p.edit(`a.cjs.parts/${part}`, change);
  };
  test.each([
    ["gone", (p) => p.remove("a.cjs.parts")],
    ["generated again", (p) => p.write({ ...tree("y"), "in/raw": "new bytes" }).ok(...lazy)],
    [
      "edited",
      (p) =>
        editParts(p, (text) =>
          text.replace(/(?<=return ".{4})./g, (it) => (it === "B" ? "C" : "B")),
        ),
    ],
    [
      "of a file with another hash",
      (p) => editParts(p, (text) => text.replace('"sha256":"', "$&0")),
    ],
    ["cut short", (p) => editParts(p, (text) => text.slice(0, -60))],
  ])("gives EIO for a part that is %s", async (_, change) => {
    const p = project(files);
    await p.ok(...lazy);
    const { assets } = load(p);
    await change(p);
    for (const read of [
      () => assets.readFile("raw"),
      () => assets.readFile("2.txt"),
      () => assets.brotliBytes("2.txt"),
    ]) {
      expect(read).toThrow(expect.objectContaining({ code: "EIO" }));
    }
  });
});

// A watcher restarts a program as soon as the index of a split module changes.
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

test("a TypeScript index finds every file that it imports at any step of a run", async () => {
  const checkEachIndex = `const fs = require("node:fs"), { renameSync } = fs;
    fs.renameSync = (from, to) => {
      renameSync(from, to);
      if (!to.endsWith("a.ts")) return;
      const [, part] = /^import part\\w+ from "(.*)\\.js"/m.exec(fs.readFileSync(to, "utf8"));
      console.log(fs.existsSync(part + ".js"), fs.existsSync(part + ".ts"));
    };`;
  const p = project({ "in/a": prose("old"), "watcher.cjs": checkEachIndex });
  const args = ["in", "--split", "-o", "a.ts"];
  await p.ok(...args);
  p.write({ "in/a": prose("new") });
  expect(p.must(process.execPath, ["-r", "./watcher.cjs", bin, ...args])).toBe(
    "true true\n".repeat(2),
  );
});
