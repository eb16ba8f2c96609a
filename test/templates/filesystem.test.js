import fs from "node:fs";
import { fromFiles } from "embed-assets/fs";
import fc from "fast-check";
import picomatch from "picomatch";
import { beforeAll, expect, test } from "vitest";
import { expectBytes, noise, project, prose } from "../support/project.js";

let p;
let assets;
beforeAll(async () => {
  p = project({
    "in/a/b/text": prose("text", 9000),
    "in/a/noise": noise(3000),
    "in/a.json": '\ufeff{"x":1}',
    "in/empty": "",
    "in/Z": "z",
  });
  assets = await p.embed("in");
});

const failure = (code, path) =>
  expect.objectContaining({ code, path, syscall: expect.any(String) });

test("lookups are cleaned, and case and backslashes matter", () => {
  for (const path of ["a/noise", "./a/noise", "//x/../a/noise", "../../a//noise"]) {
    expect(assets.stat(path).path).toBe("/a/noise");
  }
  expect(["A/noise", "a\\noise", "__proto__", undefined].map(assets.exists)).not.toContain(true);
});

test("errors look like Node's", () => {
  expect(() => assets.readFile("nope")).toThrow("ENOENT: no such file or directory, open 'nope'");
  expect(() => assets.readFile("/a")).toThrow(failure("EISDIR", "/a"));
  expect(() => assets.readdir("/Z")).toThrow(failure("ENOTDIR", "/Z"));
  expect(() => assets.walk("/nope")).toThrow(failure("ENOENT", "/nope"));
  expect(() => assets.readFile("/Z", "latin1")).toThrow(failure("EINVAL", "/Z"));
  expect(() => assets.open("/Z").seek(1, "middle")).toThrow(failure("EINVAL", "/Z"));
  expect(() => assets.open("/a").readdir(0)).toThrow(failure("EINVAL", "/a"));
  expect(() => assets.glob("[z-a]")).toThrow(failure("EINVAL", "[z-a]"));
});

test("a path that starts with the input's folder is pointed to the right one", () => {
  for (const path of ["in/a/noise", "/web/dist/a/noise"]) {
    const message = `ENOENT: no such file or directory, open '${path}'. Did you mean '/a/noise'?`;
    expect(() => assets.readFile(path)).toThrow(
      expect.objectContaining({ code: "ENOENT", path, message }),
    );
  }
  for (const path of ["in", "in/nope", "Z/empty"])
    expect(() => assets.stat(path)).toThrow(/stat '[^']*'$/);
});

test("walk is depth first, and sub hides what is above", () => {
  const paths = (walk) => [...walk].map((it) => it.path);
  expect(paths(assets.walk())).toEqual([
    "/",
    "/Z",
    "/a",
    "/a/b",
    "/a/b/text",
    "/a/noise",
    "/a.json",
    "/empty",
  ]);
  expect(paths(assets.sub("a").sub("b").walk())).toEqual(["/", "/text"]);
  expect(assets.sub("a").exists("../Z")).toBe(false);
});

test("readFile keeps a byte order mark, and text and json drop it", () => {
  expect(assets.readFile("a.json", "utf8")).toBe(p.read("in/a.json"));
  expect(assets.get("/a.json").text()).toBe('{"x":1}');
  expect(assets.get("/a.json").json()).toEqual({ x: 1 });
});

test("bytes are plain arrays that fill their own buffer", () => {
  for (const bytes of [
    ...["Z", "empty", "a/b/text"].map((it) => assets.readFile(it)),
    assets.gzipBytes("a/b/text"),
  ]) {
    expect(bytes.constructor).toBe(Uint8Array);
    expect(bytes.buffer.byteLength).toBe(bytes.length);
  }
});

test.each(["a/b/text", "empty"])(
  "a stream of %s gives the whole file, after close too",
  async (name) => {
    const handle = assets.open(name);
    handle.seek(3);
    const stream = handle.stream();
    handle.close();
    expectBytes(new Uint8Array(await new Response(stream).arrayBuffer()), p.read(`in/${name}`));
  },
);

test("each chunk of a stream has a buffer of its own, so that a reader may transfer it", async () => {
  const { value } = await assets.open("a/b/text").stream().getReader().read();
  expect(value.length).toBeLessThan(assets.stat("a/b/text").size);
  expect(value.buffer.byteLength).toBe(value.length);
});

test("a handle that has read refuses to read again after close", () => {
  const handle = assets.open("a/b/text");
  expect(handle.read(new Uint8Array(1))).toBe(1);
  handle.close();
  expect(() => handle.read(new Uint8Array(1))).toThrow(expect.objectContaining({ code: "EBADF" }));
});

test("random reads and seeks agree with node:fs", () => {
  const offset = fc.oneof(fc.integer({ min: -50, max: 50 }), fc.integer({ min: -2e5, max: 2e5 }));
  const step = fc.tuple(
    fc.constantFrom("read", "readAt", "start", "current", "end"),
    offset,
    fc.nat(5000),
  );
  const property = fc.property(
    fc.constantFrom("a/b/text", "a/noise", "empty"),
    fc.array(step),
    (name, steps) => {
      const fd = fs.openSync(p.at(`in/${name}`));
      const handle = assets.open(name);
      let position = 0;
      for (const [kind, amount, length] of steps) {
        const [ours, theirs] = [new Uint8Array(length), new Uint8Array(length)];
        if (kind === "read" || kind === "readAt") {
          const from = kind === "read" ? position : Math.abs(amount);
          const count = fs.readSync(fd, theirs, 0, length, from);
          expect(handle[kind](ours, from)).toBe(count);
          expectBytes(ours, theirs);
          if (kind === "read") position += count;
          continue;
        }
        const target = { start: 0, current: position, end: fs.fstatSync(fd).size }[kind] + amount;
        if (target < 0) expect(() => handle.seek(amount, kind)).toThrow("EINVAL");
        else expect(handle.seek(amount, kind)).toBe(target);
        if (target >= 0) position = target;
      }
      fs.closeSync(fd);
    },
  );
  fc.assert(property);
});

test("glob agrees with picomatch", () => {
  const dirs = ["", "a/", "a/b/", ".c/", "ab/a/c/"];
  const names = ["a.js", "b.css", "abc", ".x", "c-1"];
  const tree = fromFiles(Object.fromEntries(dirs.flatMap((d) => names.map((n) => [d + n, ""]))));
  const paths = [...tree.walk()]
    .map((it) => it.path)
    .slice(1)
    .sort();
  const piece = fc.constantFrom(
    ..."a b c .js .x * * ? [ab] [!a] [^b] [a-c] {a,b} {*.js,c{-1,ss}} \\-".split(" "),
  );
  const segment = fc
    .array(piece, { minLength: 1, maxLength: 3 })
    .map((it) => it.join("").replace(/\*+/g, "*"));
  const pattern = fc.array(fc.oneof(segment, fc.constant("**")), { minLength: 1, maxLength: 4 });
  const property = fc.property(pattern, (segments) => {
    const text = segments.join("/");
    const isMatch = picomatch(text, { dot: true, posix: true });
    expect(tree.glob(text)).toEqual(paths.filter((path) => isMatch(path.slice(1))));
  });
  fc.assert(property, { numRuns: 1500 });
  expect(tree.glob("/{a/b,.c}/a.*")).toEqual(["/.c/a.js", "/a/b/a.js"]);
  expect(tree.glob("a*/")).toEqual(["/a", "/ab"]);
});
