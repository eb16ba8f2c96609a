import { gzipSync } from "node:zlib";
import { fromFiles } from "embed-assets/fs";
import { checkFileSystem, FileSystemCheckError, withFaults } from "embed-assets/testing";
import { describe, expect, test } from "vitest";
import { prose } from "../support/project.js";

const good = fromFiles({ "a.txt": prose(), "b.txt": "bee", "d/c.txt": "sea" });

describe("checkFileSystem", () => {
  const handleWith = (override) => ({
    open(path) {
      const handle = good.open(path);
      return { ...handle, ...override(handle, path) };
    },
  });
  const memoized =
    (compute, cache = new Map()) =>
    (path) =>
      cache.get(path) ?? cache.set(path, compute(path)).get(path);
  const shared = memoized(good.open);
  const sameBytes = memoized(good.readFile);

  test.each([
    [
      "unsorted listings",
      { readdir: (...args) => good.readdir(...args).reverse() },
      "should be sorted",
    ],
    ["ignored page sizes", handleWith((it) => ({ readdir: () => it.readdir() })), "pages of 2"],
    [
      "endless listings",
      handleWith((_, path) => ({ readdir: (count) => good.open(path).readdir(count) })),
      "pages of 2",
    ],
    ["stat against listing", { stat: (path) => ({ ...good.stat(path), mode: 0 }) }, "against stat"],
    [
      "stat against handle",
      handleWith((it) => ({ stat: () => ({ ...it.stat(), size: 1 }) })),
      "handle's stat",
    ],
    [
      "short whole reads",
      { readFile: (...args) => good.readFile(...args).slice(1) },
      "stat().size",
    ],
    [
      "reads that never advance",
      handleWith((it) => ({ read: (into) => it.readAt(into, 0) })),
      "small pieces",
    ],
    [
      "misplaced readAt",
      handleWith((it) => ({ readAt: (into) => it.readAt(into, 0) })),
      "readAt(1)",
    ],
    [
      "readAt that moves",
      handleWith((it) => ({ readAt: (into, at) => it.seek(at) * 0 + it.read(into) })),
      "read after readAt",
    ],
    [
      "ignored whence",
      handleWith((it) => ({ seek: (offset) => it.seek(offset) })),
      'seek(0, "end")',
    ],
    [
      "wrong gzip",
      { gzipBytes: (path) => good.gzipBytes(path) && gzipSync("other") },
      "gzipBytes, inflated",
    ],
    ["wrong brotli", { brotliBytes: () => Uint8Array.of(6) }, "brotliBytes, decoded"],
    ["wrong hashes", { stat: (path) => ({ ...good.stat(path), sha256: "0" }) }, "stat().sha256"],
    ["shared handles", { open: (path) => ({ ...shared(path), close() {} }) }, "second handle"],
    [
      "shared bytes",
      { readFile: (path, as) => (as ? good.readFile(path, as) : sameBytes(path)) },
      "after changing",
    ],
    [
      "a sub that leaks",
      { sub: (dir) => ({ ...good.sub(dir), readdir: (to) => good.readdir(`${dir}/${to}`) }) },
      'sub().readdir("..")',
    ],
    ["a wrong glob", { glob: (pattern) => good.glob(pattern).slice(1) }, "glob"],
    ["a wrong walk", { walk: (root) => [...good.walk(root)].slice(1) }, "walk"],
    ["use after close", handleWith(() => ({ close() {} })), "EBADF"],
    ["wrong codes", withFaults(good, { path: "*.absent", operation: "stat" }), "EIO, not ENOENT"],
    [
      "a method that throws",
      withFaults(good, { operation: "readFile", path: "b.txt" }),
      "readFile threw EIO",
    ],
  ])("catches %s", (_, faults, message) => {
    expect(() => checkFileSystem({ ...good, ...faults })).toThrow(message);
  });

  test("lists every problem in one error", () => {
    expect.assertions(2);
    try {
      checkFileSystem(withFaults(good, { operation: "text" }), ["d/c.txt", "gone"]);
    } catch (error) {
      expect(error).toBeInstanceOf(FileSystemCheckError);
      expect(error.problems.map((it) => it.split(":")[0])).toEqual([
        "/a.txt",
        "/b.txt",
        "/d/c.txt",
        "/gone",
      ]);
    }
  });
});

describe("withFaults", () => {
  const outcome = (action) => {
    try {
      action();
      return "ok";
    } catch (error) {
      return error.code;
    }
  };

  test.each([
    [{}, "EIO EIO EIO"],
    [{ once: true, code: "EMFILE" }, "EMFILE ok ok"],
    [{ after: 1 }, "ok EIO EIO"],
    [{ after: 1, once: true }, "ok EIO ok"],
    [{ path: "*.css" }, "ok ok ok"],
    [{ path: /^\/b/g }, "EIO EIO EIO"],
    [{ operation: ["stat", "open"] }, "ok ok ok"],
  ])("%j gives %s", (rule, expected) => {
    const fs = withFaults(good, [rule]);
    expect([1, 2, 3].map(() => outcome(() => fs.readFile("./b.txt"))).join(" ")).toBe(expected);
    expect([fs.calls(), fs.calls("read", "b.txt"), fs.calls("stat")]).toEqual([3, 3, 0]);
  });

  test("handles and sub views obey the rules", () => {
    const fs = withFaults(good, { operation: "read", path: "/d/c.txt" });
    const handle = fs.sub("d").open("c.txt");
    expect([handle.stat, handle.text, handle.close].map(outcome)).toEqual(["ok", "EIO", "ok"]);
  });

  test("directory patterns match the directory, and get stays", () => {
    const fs = withFaults({ ...good, get: good.open }, { path: "d/" });
    expect(
      [() => fs.readdir("d"), () => fs.get("/d/c.txt"), () => fs.get("/b.txt")].map(outcome),
    ).toEqual(["EIO", "EIO", "ok"]);
  });

  test("a misspelt rule is refused", () => {
    expect(() => withFaults(good, { operation: "raed" })).toThrow('"raed"');
    expect(() => withFaults(good, { op: "read" })).toThrow('"op"');
  });
});
