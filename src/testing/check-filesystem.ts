import { childPath, splitPath } from "../../templates/paths.ts";
import type { FileSystem, Stats } from "../../templates/types.ts";
import { MAX_DEPTH } from "../base/limits.ts";
import { count } from "../base/sizes.ts";
import { expectArguments } from "../base/validate.ts";
import { checkDirectory } from "./check-directory.ts";
import { checkFile } from "./check-file.ts";
import { createProbe, type Probe, snapshot } from "./probe.ts";

export class FileSystemCheckError extends Error {
  override readonly name = "FileSystemCheckError";
  /** One line for each problem, which starts with the path that it is about. */
  readonly problems: string[];

  constructor(problems: string[]) {
    super([`the filesystem has ${count(problems.length, "problem")}:`, ...problems].join("\n  "));
    this.problems = problems;
  }
}

/** The checks that apply to files and directories alike. */
function checkEntry(fs: FileSystem, path: string, stats: Stats, probe: Probe): void {
  const expected = snapshot(stats);
  probe.equal("stat().path", () => stats.path, path);
  if (path !== "/") probe.equal("stat().name", () => stats.name, splitPath(path).at(-1));
  probe.equal("isDirectory()", () => stats.isDirectory(), !stats.isFile());
  probe.equal("exists", () => fs.exists(path), true);
  for (const spelling of [`.${path}`, `//x/../..${path.normalize("NFD")}`]) {
    probe.equal(`stat("${spelling}")`, () => snapshot(fs.stat(spelling)), expected);
  }
  const { stat } = fs;
  probe.equal("stat, when destructured,", () => snapshot(stat(path)), expected);

  const handle = fs.open(path);
  probe.equal("the handle's stat", () => snapshot(handle.stat()), expected);
  handle.close();
  probe.attempt("closing twice", () => handle.close());
  probe.fails("stat after close", "EBADF", () => handle.stat());
  probe.fails("seek after close", "EBADF", () => handle.seek(0));
  probe.fails("read after close", "EBADF", () => handle.read(new Uint8Array(1)));
}

/** Stops after more paths than `expected`, so a walk that never ends cannot hang it. */
function walkedPaths(walk: Iterable<Stats>, expected: number): string[] {
  const paths: string[] = [];
  for (const { path } of walk) if (paths.push(path) > expected) break;
  return paths;
}

/**
 * Walks `fs`, and throws one `FileSystemCheckError` that lists everything inconsistent about it.
 * Each of `expectedPaths` has to exist; others may too.
 *
 * @example
 * test("the assets are whole", () => checkFileSystem(assets, ["/index.html"]));
 */
export function checkFileSystem(fs: FileSystem, expectedPaths: readonly string[] = []): void {
  expectArguments(Array.isArray(expectedPaths), "checkFileSystem(filesystem, [paths])");
  const problems: string[] = [];
  // A tree that nests past the limit probably loops, so nothing more is visited after that.
  let isEndless = false;

  /** Returns the paths at and below `path`, as a walk should give them. */
  function visit(path: string): string[] {
    const probe = createProbe(path, problems);
    if (isEndless) return [];
    isEndless = splitPath(path).length > MAX_DEPTH + 1;
    probe.equal(`nesting past ${MAX_DEPTH} directories`, () => isEndless, false);
    const stats = probe.attempt("stat", () => fs.stat(path));
    if (!stats) return [path];
    probe.attempt("open", () => checkEntry(fs, path, stats, probe));
    const names = stats.isDirectory() ? checkDirectory(fs, path, probe) : undefined;
    if (!names) checkFile(fs, path, stats, probe);
    const paths = [path, ...(names ?? []).flatMap((name) => visit(childPath(path, name)))];
    probe.equal("walk", () => walkedPaths(fs.walk(path), paths.length), paths);
    return paths;
  }

  const paths = visit("/");
  const probe = createProbe("/", problems);
  probe.equal("the root being a directory", () => fs.stat("/").isDirectory(), true);
  probe.equal("walk with no root", () => walkedPaths(fs.walk(), paths.length), paths);
  probe.equal('glob("**")', () => fs.glob("**"), paths.slice(1).sort());
  const chosen = paths.filter((path) => /\/[^/]*[a-ms][^/]$/u.test(path)).sort();
  probe.equal('glob("**/*{[a-m],s}?")', () => fs.glob("**/*{[a-m],s}?"), chosen);

  const found = new Set(paths);
  for (const expected of expectedPaths) {
    const path = `/${splitPath(expected).join("/")}`;
    if (!found.has(path)) problems.push(`${path}: expected, but not found by listing`);
  }
  if (problems.length > 0) throw new FileSystemCheckError(problems);
}
