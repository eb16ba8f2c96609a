import { hash } from "node:crypto";
import { generate } from "embed-assets";
import { fromDirectory, fromFiles } from "embed-assets/fs";
import { checkFileSystem } from "embed-assets/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bin, expectBytes, project, prose } from "../../support/project.js";
import { outlastTimestamps } from "../../support/timestamps.js";

const withCrlf = (text) => text.replaceAll("\n", "\r\n");
const texts = {
  "a.sql": "\ufeffcaf\u00e9\nlone\rreturn\n",
  LICENSE: "a\n\nb",
  "large.svg": prose("x", 5000),
};
const others = {
  "named.png": Buffer.from("a\r\n"),
  "nul.txt": Buffer.from("a\r\n\0"),
  "latin1.txt": Buffer.from("\xe9\r\n", "latin1"),
};
const checkout = (convert) =>
  project(
    Object.fromEntries([
      ...Object.entries(texts).map(([name, it]) => [`in/${name}`, convert(it)]),
      ...Object.entries(others).map(([name, it]) => [`in/${name}`, it]),
    ]),
  ).linkPackage();

test.each([[[]], [["--solid"]], [["--split"]], [["--plain"]], [["--dev"]]])(
  "--eol lf %j converts text, and only text",
  async (flags) => {
    const [unix, windows] = [checkout(String), checkout(withCrlf)];
    await unix.embed("in", "--eol", "lf", ...flags);
    const embedded = await windows.embed("in", "--eol", "lf", ...flags);
    expect(windows.read("out.mjs")).toBe(unix.read("out.mjs"));
    const assets = flags.includes("--plain") ? fromFiles(embedded) : embedded;
    for (const [name, content] of Object.entries({ ...texts, ...others })) {
      expectBytes(assets.readFile(name), content);
      expect(assets.stat(name)).toMatchObject({
        size: Buffer.byteLength(content),
        sha256: hash("sha256", content),
      });
    }
    checkFileSystem(assets);
    const { inputBytes } = await windows.report("in", "--eol", "lf", "--dry-run", ...flags);
    expect(inputBytes).toBe((await unix.report("in")).inputBytes);
  },
);

test("line endings are kept by default, also beside a dev module that converts them", async () => {
  const p = checkout(withCrlf);
  await outlastTimestamps(p.dir);
  expect((await p.embed("in", "--dev", "--eol", "lf")).stat("LICENSE").size).toBe(4);
  for (const assets of [
    fromDirectory(p.at("in")),
    await p.embed("in"),
    await p.embed("in", "--eol", "preserve"),
  ])
    expect(assets.stat("LICENSE").sha256).toBe(hash("sha256", "a\r\n\r\nb"));
});

test("transform sees the converted text, and what it returns stays as it is", async () => {
  const { files } = await generate({
    input: fromFiles({ "a.txt": "a\r\n" }),
    out: project().at("a.mjs"),
    eol: "lf",
    transform: (file) => `${JSON.stringify(file.text())}\r\n`,
  });
  expect(files).toMatchObject([{ sha256: hash("sha256", '"a\\n"\r\n') }]);
});

test("--check names the option when only line endings differ", async () => {
  const p = checkout(String);
  await p.ok("in");
  p.edit("in/a.sql", withCrlf);
  expect((await p.run("in", "--check")).stderr).toMatch(/line endings only\)\n.*--eol lf/);
  await p.ok("in", "--check", "--eol", "lf");
  expect(await p.fails("in", "--eol", "crlf")).toContain('--eol must be "preserve" or "lf"');
});

test("a file of many short lines is converted and compared in a small heap", async () => {
  const p = project({ "in/a.csv": Buffer.alloc(6e6, "1\r\n") });
  const command = ["--max-old-space-size=32", bin, "in", "--no-compress", "--json"];
  const { inputBytes } = JSON.parse(p.must(process.execPath, [...command, "--eol", "lf"]));
  expect(inputBytes).toBe(4e6);
  const check = p.exec(process.execPath, [...command, "--check"]);
  expect(check.stdout).toMatch(/"lineEndings":\s*\[\s*"\/a.csv"/);
});

test("a hook and a dev module get converted bytes in a buffer of their own", async () => {
  const p = project({ "in/a.txt": "a\r\nb\r\n" }).linkPackage();
  const seen = [(await p.embed("in", "--dev", "--eol", "lf")).readFile("a.txt")];
  const transform = ({ bytes }) => void seen.push(bytes);
  await generate({ input: p.at("in"), out: p.at("a.mjs"), eol: "lf", transform });
  expect(seen.map((it) => Buffer.from(it.buffer).toString())).toEqual(["a\nb\n", "a\nb\n"]);
});

test("random texts are converted as a plain replacement does", async () => {
  const piece = fc.constantFrom("\r", "\n", "\r\n", "a", "abc", "\x0c", "\x0e", "\u010d");
  const samples = fc.sample(fc.string({ unit: piece, maxLength: 20, size: "max" }), 500);
  const input = fromFiles(Object.fromEntries(samples.map((it, i) => [`${1000 + i}.txt`, it])));
  const { files } = await generate({ input, eol: "lf", compress: false, dryRun: true });
  expect(samples.filter((it) => it.includes("\r\n")).length).toBeGreaterThan(100);
  expect(files.map((it) => it.sha256)).toEqual(
    samples.map((it) => hash("sha256", it.replaceAll("\r\n", "\n"))),
  );
});

test("a batch file that loses its CRLF gets a note, and no warning", async () => {
  const p = project({
    "in/run.bat": "a\r\n",
    "in/RUN.CMD": "a\r\n",
    "in/lf.bat": "a\n",
    "in/a.txt": "a\r\n",
  });
  const { stderr } = await p.ok("in", "--eol", "lf", "--error-on-warnings", "-o", "a.mjs");
  expect(stderr.match(/^\S+(?= is a batch file.*--eol lf)/gm)).toEqual([
    '"in/RUN.CMD"',
    '"in/run.bat"',
  ]);
  expect((await p.load("a.mjs")).assets.readFile("run.bat", "utf8")).toBe("a\n");
  expect((await p.ok("in")).stderr).not.toContain("batch");
});
