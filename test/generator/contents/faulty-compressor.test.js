// Every new payload is decoded before it is written, so that a compressor's bug cannot ship.
import zlib from "node:zlib";
import { afterEach, expect, test, vi } from "vitest";
import { noise, project, prose } from "../../support/project.js";

afterEach(() => vi.restoreAllMocks());

/** Passes each stream that the zlib function `name` makes through `change`. */
function tamperWith(name, change) {
  const real = zlib[name];
  return vi.spyOn(zlib, name).mockImplementation((...args) => change(real(...args), real));
}

const withByte = (index, value) => (stream) => Buffer.from(stream.with(index, value));
const ofAnotherFile = (_, compress) => compress(prose("b"));

test.each([
  ["a gzip stream of another file", "gzipSync", ofAnotherFile],
  ["a gzip stream with a header flag", "gzipSync", withByte(3, 1)],
  ["a gzip stream with a wrong CRC", "gzipSync", withByte(-8, 0)],
  ["a gzip stream with a wrong length", "gzipSync", withByte(-1, 1)],
  ["two gzip members", "gzipSync", (stream) => Buffer.concat([stream, stream])],
  ["a brotli stream of another file", "brotliCompressSync", ofAnotherFile],
])("%s fails the run, and writes nothing", async (_, name, change) => {
  const p = project({ "in/a": prose("a") });
  tamperWith(name, change);
  expect(await p.fails("in", "--compressor", "zlib", "--brotli")).toContain(
    'cannot compress "in/a": the result does not decode to the file',
  );
  expect(p.list()).toEqual(["in"]);
});

test("the operating system that zlib names in its header does not reach the module", async () => {
  const p = project({ "in/a": prose() });
  const gzipSync = tamperWith("gzipSync", withByte(9, 10));
  expect((await p.embed("in", "--compressor", "zlib")).gzipBytes("a")[9]).toBe(3);
  expect(gzipSync).toHaveBeenCalled();
});

test("a brotli stream that is shorter than the file but longer than its gzip stream is dropped", async () => {
  const text = prose() + noise(99).toString("hex");
  const compress = tamperWith("brotliCompressSync", (_, real) =>
    real(text, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 0 } }),
  );
  const assets = await project({ "in/a": text }).embed("in", "--brotli");
  const { length } = compress.mock.results[0].value;
  expect([assets.gzipBytes("a").length < length, length < text.length]).toEqual([true, true]);
  expect(assets.brotliBytes("a")).toBeUndefined();
});
