import { existsSync, lstatSync } from "node:fs";
import path from "node:path";
import type { FileSystem } from "../../templates/types.ts";
import { absolutePath } from "../base/disk-paths.ts";
import { attempt, pathError } from "../base/errors.ts";
import { DiskItem } from "./disk.ts";
import type { Item } from "./item.ts";
import { hasGlobSyntax, normalizePattern } from "./patterns.ts";
import { virtualItem } from "./virtual.ts";

/** A directory, a file, a glob or a filesystem. */
export type Input = string | FileSystem;

/** Where an input lies on disk: a directory, and at most one of a file or a glob inside it. */
export interface Locator {
  dir: string;
  file?: string;
  glob?: string;
}

/** An input, ready to be walked. */
export interface Source {
  /** As the user spelled it. */
  label: string;
  root: Item;
  /** A `FileSystem` has none. */
  locator?: Locator;
}

/** Cuts a glob after its fixed leading part. A segment that `exists` counts as fixed. */
export function splitGlob(
  input: string,
  exists: (path: string) => boolean,
  platform: { sep: string } = path,
): Locator {
  const segments = (platform.sep === "\\" ? input.replaceAll("\\", "/") : input).split("/");
  const upTo = (end: number) => segments.slice(0, end).join("/");
  const cut = segments.findIndex((segment, i) => hasGlobSyntax(segment) && !exists(upTo(i + 1)));
  if (cut < 0) return { dir: upTo(segments.length) };
  const glob = normalizePattern(segments.slice(cut).join("/"), platform);
  const dir = cut === 0 ? "." : upTo(cut).replace(/^([a-z]:)?$/i, "$1/");
  return { dir, glob };
}

/** The root to walk. For a file, that is its directory with nothing else in it. */
export function rootItem({ dir, file }: Locator): Item {
  const root = new DiskItem("", dir, absolutePath(dir));
  if (file !== undefined) {
    root.list = () => [
      new DiskItem(file, path.join(dir, file), absolutePath(file, absolutePath(dir))),
    ];
  }
  return root;
}

function isOnDisk(file: string): boolean {
  try {
    return Boolean(lstatSync(file, { throwIfNoEntry: false }));
  } catch {
    return false;
  }
}

function locate(input: string): Locator {
  const spelling = [input, input.replaceAll("\\", "/")].find(isOnDisk);
  if (spelling !== undefined) {
    const isDirectory = new DiskItem("", spelling, spelling).kind === "directory";
    const { dir, base } = path.parse(spelling);
    return isDirectory ? { dir: spelling } : { dir: dir || ".", file: base };
  }
  const locator = splitGlob(input.replace(/\\(?=[\w.*])/g, "/"), existsSync);
  if (locator.glob && new DiskItem("", locator.dir, locator.dir).kind === "directory") {
    return locator;
  }
  // Reports why, when it is not simply absent.
  lstatSync(locator.dir, { throwIfNoEntry: false });
  const remedy = input.startsWith("!")
    ? "To leave files out, use --exclude"
    : "Check the path, or build it first";
  throw pathError("INPUT", input, `does not exist. ${remedy}.`);
}

export function openInput(input: Input): Source {
  if (typeof input !== "string") {
    const root = attempt("INPUT", "/", () => virtualItem(input, "/", input.stat("/")));
    return { label: "the filesystem", root };
  }
  const locator = attempt("INPUT", input, () => locate(input));
  return { label: input, root: rootItem(locator), locator };
}
