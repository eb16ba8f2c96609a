import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { FileHandle, FileSystem, Stats } from "../../templates/types.ts";
import { sha256 } from "../base/hash.ts";
import type { Probe } from "./probe.ts";

function readUpTo(handle: FileHandle, length: number): Uint8Array {
  const into = new Uint8Array(length);
  return into.subarray(0, handle.read(into));
}

/** Stops once it has more than `size` bytes, so a handle that never ends cannot hang it. */
function readInPieces(handle: FileHandle, size: number): Uint8Array {
  const pieces: Uint8Array[] = [];
  for (let total = 0, length = 1; total <= size; length = length * 2 + 1) {
    const piece = readUpTo(handle, length);
    if (piece.length === 0) break;
    pieces.push(piece);
    total += piece.length;
  }
  return Buffer.concat(pieces);
}

function checkContents(fs: FileSystem, path: string, stats: Stats, content: Buffer, probe: Probe) {
  probe.equal("stat().size", () => stats.size, content.length);
  probe.equal("stat().sha256", () => stats.sha256, sha256(content));
  probe.equal("the type of stat().contentType", () => typeof stats.contentType, "string");
  probe.equal('readFile("utf8")', () => fs.readFile(path, "utf8"), content.toString());

  const gzip = probe.attempt("gzipBytes", () => fs.gzipBytes(path)?.slice());
  probe.equal("stat().gzipSize", () => stats.gzipSize, gzip?.length);
  if (gzip) probe.equal("gzipBytes, inflated,", () => gunzipSync(gzip), content);
  const handle = probe.attempt("open", () => fs.open(path));
  probe.equal("the handle's gzipBytes", () => handle?.gzipBytes(), gzip);
  probe.attempt("close", () => handle?.close());
  const brotli = probe.attempt("brotliBytes", () => fs.brotliBytes(path));
  if (brotli) probe.equal("brotliBytes, decoded,", () => brotliDecompressSync(brotli), content);
}

function checkReads(open: () => FileHandle, content: Buffer, probe: Probe): void {
  const size = content.length;
  const middle = Math.floor(size / 2);
  const at = (start: number) => content.subarray(start, start + 5);
  const handle = open();
  probe.equal("reading in small pieces", () => readInPieces(handle, size), content);
  probe.equal("read at the end", () => handle.read(new Uint8Array(1)), 0);
  probe.equal("bytes() after reading", () => handle.bytes(), content);
  probe.equal("text()", () => handle.text(), new TextDecoder().decode(content));
  probe.equal(
    "stream() being a ReadableStream",
    () => handle.stream() instanceof ReadableStream,
    true,
  );

  probe.equal('seek(0, "end")', () => handle.seek(0, "end"), size);
  probe.equal("seek back from the end", () => handle.seek(middle - size, "current"), middle);
  probe.equal("read after seek", () => readUpTo(handle, 5), at(middle));
  probe.equal("seek(0)", () => handle.seek(0), 0);
  for (const start of new Set([middle, size, size + 1])) {
    const into = new Uint8Array(5);
    probe.equal(`readAt(${start})`, () => into.subarray(0, handle.readAt(into, start)), at(start));
  }
  probe.equal("read after readAt", () => readUpTo(handle, 5), at(0));
  probe.fails("seek(-1)", "EINVAL", () => handle.seek(-1));
  probe.fails("readAt(-1)", "EINVAL", () => handle.readAt(new Uint8Array(1), -1));
  probe.fails("the handle's readdir", "ENOTDIR", () => handle.readdir());
  handle.close();

  const [first, second] = [open(), open()];
  readUpTo(first, 3);
  probe.equal("a second handle's read", () => readUpTo(second, 5), at(0));
  second.close();
  probe.equal("the first handle's read, beside a second,", () => readUpTo(first, 5), at(3));
  first.close();
}

function checkResultsAreCopies(fs: FileSystem, path: string, probe: Probe): void {
  const handle = fs.open(path);
  const readers = {
    readFile: () => fs.readFile(path),
    gzipBytes: () => fs.gzipBytes(path),
    brotliBytes: () => fs.brotliBytes(path),
    "the handle's bytes": () => handle.bytes(),
    "the handle's gzipBytes": () => handle.gzipBytes(),
  };
  for (const [name, read] of Object.entries(readers)) {
    const returned = probe.attempt(name, read);
    if (!returned) continue;
    const original = Uint8Array.from(returned);
    returned.set(original.map((byte) => ~byte));
    probe.equal(`${name}, after changing an earlier result,`, read, original);
    returned.set(original);
  }
  handle.close();
}

export function checkFile(fs: FileSystem, path: string, stats: Stats, probe: Probe): void {
  probe.fails("readdir", "ENOTDIR", () => fs.readdir(path));
  probe.fails("sub", "ENOTDIR", () => fs.sub(path));
  probe.fails("stat of a path below it", "ENOTDIR", () => fs.stat(`${path}/below`));
  const content = probe.attempt("readFile", () => Buffer.from(fs.readFile(path)));
  if (!content) return;
  checkContents(fs, path, stats, content, probe);
  probe.attempt("reading through a handle", () => checkReads(() => fs.open(path), content, probe));
  probe.attempt("open", () => checkResultsAreCopies(fs, path, probe));
}
