import { fail } from "../errors.ts";
import { orNothing } from "../host.ts";
import type { FileSystem, Stats } from "../types.ts";
import { builtin, expectFileSystem } from "./builtins.ts";
import {
  checkNotShared,
  makePrivateFolder,
  temporaryCacheFolder,
  userCacheFolder,
} from "./private-folder.ts";
import type { DirectoryOptions } from "./types.ts";

function sha256Of(content: string | Uint8Array): string {
  return builtin("crypto").createHash("sha256").update(content).digest("hex");
}

/** Each directory with what is in it, parents first. */
type Listings = Map<string, Stats[]>;

function listAll(fs: FileSystem): Listings {
  const listings: Listings = new Map([["/", []]]);
  for (const dir of listings.keys()) {
    const children = fs.readdir(dir, { withFileTypes: true });
    listings.set(dir, children);
    for (const it of children) if (it.isDirectory()) listings.set(it.path, []);
  }
  return listings;
}

function contentKey(fs: FileSystem, listings: Listings): string {
  const describe = (it: Stats) =>
    it.isFile() ? `${it.sha256 ?? sha256Of(fs.readFile(it.path))}${it.mode & 0o100}` : "";
  const lines = [...listings.values()].flat().map((it) => `${it.path}\0${describe(it)}\0`);
  return sha256Of(lines.join("")).slice(0, 32);
}

/** The entries that `copy` lacks. A `stat` of each file would add half to a later start. */
function missingFrom(copy: string, listings: Listings): Stats[] {
  return [...listings].flatMap(([dir, children]) => {
    const present = new Set(orNothing(() => builtin("fs").readdirSync(copy + dir)));
    return children.filter(({ name }) => !present.has(name) && !present.has(name.normalize("NFD")));
  });
}

function writeCopy(fs: FileSystem, listings: Listings, dir: string): void {
  const disk = builtin("fs");
  const leadsElsewhere = builtin("path").sep === "\\" ? /\/\.\.(\/|$)|[\\:]/ : /\/\.\.(\/|$)/;
  for (const stats of [...listings.values()].flat()) {
    const { path, sha256, mode } = stats;
    if (leadsElsewhere.test(path)) fail("EINVAL", "toDirectory", path, "not a safe file name here");
    if (stats.isDirectory()) {
      disk.mkdirSync(dir + path, 0o755);
      continue;
    }
    const bytes = fs.readFile(path);
    if (sha256 && sha256 !== sha256Of(bytes)) fail("EIO", "read", path, "does not match its hash");
    disk.writeFileSync(dir + path, bytes, { flag: "wx", mode: mode & 0o100 ? 0o755 : 0o644 });
  }
}

/** Removes the half-written copies of this machine's processes that were killed. */
function sweepPartialCopies(cache: string, prefix: string): void {
  for (const name of builtin("fs").readdirSync(cache)) {
    if (!name.startsWith(prefix)) continue;
    try {
      builtin("process").kill(Number.parseInt(name.slice(prefix.length), 10), 0);
    } catch (error) {
      if (Object(error).code !== "ESRCH") continue;
      orNothing(() => builtin("fs").rmSync(`${cache}/${name}`, { recursive: true }));
    }
  }
}

function copyInto(folder: string, fs: FileSystem, listings: Listings, key: string): string {
  const disk = builtin("fs");
  const cache = makePrivateFolder(builtin("path").resolve(folder));
  const copy = builtin("path").join(cache, key);
  if (disk.lstatSync(copy, { throwIfNoEntry: false })) {
    checkNotShared(copy, "cache");
    if (missingFrom(copy, listings).length === 0) return copy;
  }

  const prefix = `.partial-${sha256Of(builtin("os").hostname()).slice(0, 8)}-`;
  sweepPartialCopies(cache, prefix);
  const partial = disk.mkdtempSync(`${cache}/${prefix}${builtin("process").pid}-`);
  try {
    writeCopy(fs, listings, partial);
    // This fails when a copy is there. Another process may be reading it, so it is only added to.
    orNothing(() => disk.renameSync(partial, copy));
    disk.mkdirSync(copy, { recursive: true, mode: 0o700 });
    checkNotShared(copy, "cache");
    for (const stats of missingFrom(copy, listings)) {
      if (stats.isFile()) disk.renameSync(partial + stats.path, copy + stats.path);
      else disk.mkdirSync(copy + stats.path, { recursive: true, mode: 0o700 });
    }
  } finally {
    disk.rmSync(partial, { recursive: true, force: true });
  }
  return copy;
}

/**
 * The path of a real copy of `fs`, for what takes only a path. The copy is named by its contents
 * and shared between processes, so treat it as read-only.
 */
export function toDirectory(fs: FileSystem, options: DirectoryOptions = {}): string {
  expectFileSystem(fs, "toDirectory");
  const { cacheDir, ...unknown } = options;
  if (Object.keys(unknown).length > 0 || typeof (cacheDir ?? "") !== "string" || cacheDir === "") {
    throw new TypeError('embed-assets: the options of toDirectory are { cacheDir: "a/folder" }');
  }
  const listings = listAll(fs);
  const key = contentKey(fs, listings);
  const copyTo = (folder: string) => copyInto(folder, fs, listings, key);
  if (cacheDir) return copyTo(cacheDir);
  return orNothing(() => copyTo(userCacheFolder())) ?? copyTo(temporaryCacheFolder());
}
