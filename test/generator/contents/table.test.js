import { expect, test } from "vitest";
import { gzip } from "../../../dist/src/generator/contents/compressors.js";
import { readTable } from "../../../dist/src/generator/contents/table.js";

const fileOf = (bytes) => ({ path: "/a", origin: "in/a", stats: { size: 1 }, read: () => bytes });

// A buffer is moved to another thread whole, and newer Node refuses to move one from Buffer's pool.
test("a small file's bytes and its gzip stream each have a buffer of their own", async () => {
  const file = fileOf(Buffer.from("abc"));
  const { read } = await readTable([file]);
  expect(read(file).buffer).not.toBe(read(file).buffer);
  for (const bytes of [read(file), gzip(read(file), "zlib", 6)])
    expect(bytes.buffer.byteLength).toBe(bytes.length);
});

test("a file that has grown past a limit since the scan is refused", async () => {
  const grown = fileOf(new Uint8Array(2 ** 28 + 1));
  await expect(readTable([grown])).rejects.toMatchObject({ code: "LIMIT" });
});
