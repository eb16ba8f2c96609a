import { constants, deflateRawSync, gunzipSync, gzipSync, crc32 as zlibCrc32 } from "node:zlib";
import fc from "fast-check";
import { gzipSync as fflateGzip } from "fflate";
import { expect, test } from "vitest";
import { crc32 } from "../../templates/crc32.ts";
import { inflateGzip } from "../../templates/inflate.ts";
import { expectBytes, noise, prose } from "../support/project.js";

const piece = fc.oneof(
  fc.uint8Array({ maxLength: 200 }),
  fc.tuple(fc.string(), fc.nat(300)).map(([text, times]) => Buffer.from(text.repeat(times))),
  fc.nat(40_000).map((size) => noise(size)),
);
const content = fc.array(piece, { maxLength: 6 }).map((pieces) => Buffer.concat(pieces));
const compressors = {
  stored: (bytes) => gzipSync(bytes, { level: 0 }),
  fixed: (bytes) => gzipSync(bytes, { strategy: constants.Z_FIXED }),
  dynamic: (bytes) => gzipSync(bytes, { level: 9, memLevel: 2 }),
  "literals only": (bytes) => gzipSync(bytes, { strategy: constants.Z_HUFFMAN_ONLY }),
  fflate: (bytes) => fflateGzip(bytes, { mtime: 0 }),
};

test.each(Object.keys(compressors))("inflates %s blocks", (kind) => {
  const property = fc.property(content, (bytes) => {
    expectBytes(inflateGzip(compressors[kind](bytes), bytes.length), bytes);
  });
  fc.assert(property, { numRuns: 60 });
});

test("inflates the longest codes", () => {
  const skewed = Buffer.concat(
    Array.from({ length: 20 }, (_, i) => Buffer.alloc(Math.ceil(1.62 ** i), i)),
  );
  expectBytes(inflateGzip(compressors["literals only"](skewed), skewed.length), skewed);
});

test.each(["stored", "fixed", "dynamic"])("throws on any cut or damage in %s blocks", (kind) => {
  const bytes = Buffer.from(prose("word", 40));
  const stream = compressors[kind](bytes);
  for (let length = 0; length < stream.length; length++) {
    expect(() => inflateGzip(stream.subarray(0, length), bytes.length)).toThrow(/gzip stream/);
  }
  for (let bit = 0; bit < stream.length * 8; bit++) {
    const damaged = Buffer.from(stream);
    damaged[bit >> 3] ^= 1 << (bit & 7);
    let result;
    try {
      result = inflateGzip(damaged, bytes.length);
    } catch (error) {
      expect(error.message).toMatch(/gzip stream/);
    }
    // Padding and some header bits carry nothing, and zlib accepts a change in them too.
    if (result) for (const it of [result, gunzipSync(damaged)]) expectBytes(it, bytes);
  }
  for (const size of [bytes.length - 1, bytes.length + 1]) {
    expect(() => inflateGzip(stream, size)).toThrow(/gzip stream/);
  }
});

test("throws on random bytes behind a valid header", () => {
  const header = gzipSync("").subarray(0, 10);
  const property = fc.property(fc.uint8Array({ maxLength: 400, size: "max" }), (rest) => {
    expect(() => inflateGzip(Buffer.concat([header, rest]), 1000)).toThrow(/gzip stream/);
  });
  fc.assert(property, { numRuns: 500 });
});

// The output starts as zeros, so the checksum of a file of zeros cannot notice these faults.
const zeros = Buffer.alloc(100);
test.each([
  ["ends early", deflateRawSync(zeros.subarray(1))],
  ["copies from before its start", deflateRawSync(zeros, { dictionary: zeros })],
])("throws on a stream that %s, although its checksum fits", (_, deflated) => {
  const good = gzipSync(zeros);
  const stream = Buffer.concat([good.subarray(0, 10), deflated, good.subarray(-8)]);
  expect(() => inflateGzip(stream, zeros.length)).toThrow("damaged gzip stream");
});

test("the checksum of a view is that of its own bytes", () => {
  const property = fc.property(fc.uint8Array({ minLength: 20 }), fc.nat(9), (bytes, start) => {
    expect(crc32(bytes.subarray(start, -1)) >>> 0).toBe(zlibCrc32(bytes.subarray(start, -1)));
  });
  fc.assert(property);
});
