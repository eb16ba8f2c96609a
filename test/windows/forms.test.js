import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { noise, prose } from "../support/project.js";
import { hostProject, isWindows, isWine } from "./host.js";

const dialects = ["ts", "mts", "cts", "js", "mjs", "cjs"];
/** Each is an output's name and its flags. */
const forms = [
  ["a.ts"],
  ["a.mjs"],
  ["a.cjs"],
  ...dialects.map((it) => [`a.${it}`, "--split"]),
  ["a.ts", "--sidecar"],
  ["a.mjs", "--sidecar", "--http"],
  ["a.cjs", "--sidecar"],
  ["a.ts", "--solid"],
  ["a.cjs", "--solid"],
  ["a.ts", "--plain"],
  ["a.mjs", "--plain"],
  ["a.cjs", "--plain"],
  ["a.ts", "--dev"],
  ["a.mjs", "--dev", "--http", "--node"],
  ["a.cjs", "--dev"],
  ["a.ts", "--http", "--node"],
  ["a.mjs", "--http", "--node"],
  ["a.mjs", "--compressor", "fflate", "--level", "9"],
  ["a.mjs", "--compressor", "libdeflate"],
  ["a.mjs", "--compressor", "libdeflate", "--level", "12"],
  ["a.mjs", "--no-compress", "--empty-dirs", "--dot", "--mtime", "2024-01-02T03:04"],
].map(([out, ...flags]) => ({ name: [out, ...flags].join(" "), out: `gen/${out}`, flags }));

const files = {
  "index.html": prose(),
  "Zebra.txt": "sorts before the small letters",
  "_under.txt": "",
  "caf\u00e9/\u65e5\u672c \u{1f600}.css": prose("css"),
  "deep/er/copy.html": prose(),
  "deep/crlf.txt": "one\r\ntwo\r\n\u001a",
  "deep/run.cmd": "@echo off\r\n",
  "noise.bin": noise(70_000),
};
const tree = {
  ...Object.fromEntries(Object.entries(files).map(([name, it]) => [`in/${name}`, it])),
  "in/.hidden": "",
  "in/hollow/": "",
  "in/Thumbs.db": "",
};

/** A run on Linux saves its modules here, and a native run elsewhere compares its own with them. */
const exchange = process.env.LINUX_MODULES && path.resolve(process.env.LINUX_MODULES);

async function madeOnLinux(name, args) {
  const saved = exchange && path.join(exchange, `${encodeURIComponent(name)}.json`);
  if (!isWine) return JSON.parse(fs.readFileSync(saved, "utf8"));
  const p = hostProject(tree);
  await p.ok(...args);
  if (saved) {
    fs.mkdirSync(exchange, { recursive: true });
    fs.writeFileSync(saved, JSON.stringify(p.snapshot("gen")));
  }
  return p.snapshot("gen");
}

test("the commands run on the system that they are meant for", async () => {
  const platform = await hostProject().host.evaluate("return process.platform");
  expect(platform).toBe(isWindows ? "win32" : "darwin");
});

test.runIf(isWine || exchange).each(forms)(
  "$name has the bytes that Linux gives, and each passes the other's --check",
  async ({ name, out, flags }) => {
    const args = ["in", "-o", out, ...flags];
    const fromLinux = await madeOnLinux(name, args);
    const p = hostProject(tree);
    await p.host.ok(...args);
    expect(p.snapshot("gen")).toEqual(fromLinux);
    expect((await p.report(...args, "--check")).status).toBe("current");

    const checkout = hostProject(tree);
    for (const [file, text] of Object.entries(fromLinux)) {
      checkout.write({ [`gen/${file}`]: Buffer.from(text, "latin1") });
    }
    expect((await checkout.host.report(...args, "--check")).status).toBe("current");
  },
);

test.each(forms.filter(({ out }) => out.endsWith("js")))(
  "$name gives back every file",
  async ({ out, flags }) => {
    const p = hostProject(tree);
    await p.host.ok("in", "-o", out, ...flags);
    const read = await p.host.evaluate(`
      const { assets } = await import("./${out}");
      const read = assets.readFile ?? ((name) => assets["/" + name]);
      return ${JSON.stringify(Object.keys(files))}.map((it) => Buffer.from(read(it)).toString("hex"));`);
    expect(read).toEqual(Object.values(files).map((it) => Buffer.from(it).toString("hex")));
  },
);

test("worker threads give the same bytes", async () => {
  const p = hostProject();
  for (const i of [1, 2, 3, 4]) p.write({ [`in/${i}`]: prose(`${i}`, 300_000) });
  const threads = await p.host.evaluate(`
    let threads = 0;
    process.on("worker", () => threads++);
    const { generate } = await import("embed-assets");
    await generate({ input: "in", out: "host.ts" }, { workers: 3 });
    return threads;`);
  expect(threads).toBeGreaterThan(0);
  await p.ok("in", "-o", "here.ts");
  expect(p.read("host.ts") === p.read("here.ts")).toBe(true);
});

test("zlib and brotli, whose bytes may vary, pass --check on the other side", async () => {
  const p = hostProject(tree);
  const args = ["in", "--compressor", "zlib", "--brotli", "-o"];
  await p.ok(...args, "here.ts");
  await p.host.ok(...args, "host.ts");
  expect((await p.host.report(...args, "here.ts", "--check")).status).toBe("current");
  expect((await p.report(...args, "host.ts", "--check")).status).toBe("current");
});

test("standard output gets the bytes of the file", async () => {
  const p = hostProject(tree);
  await p.ok("in");
  expect((await p.host.ok("in", "-o", "-")).stdout).toBe(p.read("assets.gen.ts"));
});
