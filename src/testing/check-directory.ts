import { childPath } from "../../templates/paths.ts";
import type { FileHandle, FileSystem } from "../../templates/types.ts";
import { type Probe, snapshot } from "./probe.ts";

/** Stops after more pages than `expected`, so a listing that never ends cannot hang it. */
function readPages(handle: FileHandle, count: number, expected: number): string[][] {
  const pages: string[][] = [];
  while (pages.length <= expected) {
    const page = handle.readdir(count);
    if (page.length === 0) break;
    pages.push(page.map(({ name }) => name));
  }
  return pages;
}

function checkPaging(handle: FileHandle, names: string[], probe: Probe): void {
  const pairs = names.flatMap((_, i) => (i % 2 ? [] : [names.slice(i, i + 2)]));
  probe.equal("readdir in pages of 2", () => readPages(handle, 2, pairs.length), pairs);
  probe.equal("readdir at the end", () => handle.readdir(), []);
  probe.equal("seek(0)", () => handle.seek(0), 0);
  probe.equal("readdir after seek(0)", () => handle.readdir().map(({ name }) => name), names);
  probe.fails("the handle's read", "EISDIR", () => handle.read(new Uint8Array(1)));
  probe.fails("the handle's bytes", "EISDIR", () => handle.bytes());
  handle.close();
}

function escapeGlob(path: string): string {
  return path.replace(/[*?[\]{}\\,]/g, "\\$&");
}

function checkSub(fs: FileSystem, path: string, names: string[], probe: Probe): void {
  const sub = fs.sub(path);
  probe.equal('sub().readdir("/")', () => sub.readdir("/"), names);
  probe.equal('sub().readdir("..")', () => sub.readdir(".."), names);
  for (const name of names) {
    const outer = fs.stat(childPath(path, name));
    const expected = { ...snapshot(outer), path: `/${name}` };
    probe.equal(`sub().stat("${name}")`, () => snapshot(sub.stat(name)), expected);
    if (!outer.isFile()) continue;
    probe.equal(`sub().readFile("${name}")`, () => sub.readFile(name), fs.readFile(outer.path));
  }
}

/** Returns the valid names in the directory, sorted and each once, for the caller to visit. */
export function checkDirectory(fs: FileSystem, path: string, probe: Probe): string[] {
  const listed = probe.attempt("readdir", () => [...fs.readdir(path)]) ?? [];
  const names = [...new Set(listed)].filter((name) => !/^\.{0,2}$|\//.test(name)).sort();
  const paths = names.map((name) => childPath(path, name));
  probe.equal("readdir, which should be sorted names, each once,", () => listed, names);
  probe.equal(
    "readdir, after changing an earlier result,",
    () => fs.readdir(path).fill("changed") && fs.readdir(path),
    listed,
  );

  const detailed = probe.attempt("readdir", () => fs.readdir(path, { withFileTypes: true })) ?? [];
  probe.equal("readdir with file types", () => detailed.map((it) => it.path), paths);
  for (const stats of detailed) {
    const what = `the listing's entry ${stats.name}, against stat,`;
    probe.attempt(what, () =>
      probe.equal(what, () => snapshot(stats), snapshot(fs.stat(stats.path))),
    );
  }
  probe.attempt("open", () => checkPaging(fs.open(path), names, probe));
  probe.attempt("sub", () => checkSub(fs, path, names, probe));
  probe.equal("glob of its entries", () => fs.glob(childPath(escapeGlob(path), "*")), paths);
  probe.fails("readFile", "EISDIR", () => fs.readFile(path));
  probe.fails("gzipBytes", "EISDIR", () => fs.gzipBytes(path));

  const absent = childPath(path, `${names.at(-1) ?? ""}.absent`);
  probe.equal("exists, for an absent name,", () => fs.exists(absent), false);
  for (const method of ["stat", "open", "readFile", "readdir", "gzipBytes", "sub"] as const) {
    probe.fails(`${method} of an absent name`, "ENOENT", () => fs[method](absent));
  }
  return names;
}
