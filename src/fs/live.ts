import { existsSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { fail } from "../../templates/errors.ts";
import { createFileSystem } from "../../templates/filesystem.ts";
import type { TreeNode } from "../../templates/tree.ts";
import type { EmbeddedFileSystem, FileSystem } from "../../templates/types.ts";
import { unsharedBytes } from "../../templates/unshared-bytes.ts";
import { withLineFeeds } from "../base/content.ts";
import { absolutePath, nearestFolderWith, realLocation } from "../base/disk-paths.ts";
import { quote, unlessMissing } from "../base/errors.ts";
import { flag, validate } from "../base/validate.ts";
import { createGitignore, type Gitignore } from "../select/gitignore.ts";
import { type Locator, rootItem } from "../select/locator.ts";
import type { Rules, Selection } from "../select/rules.ts";
import { selectionChecks, selectionRules } from "../select/rules.ts";
import { createSelector, type WalkEntry } from "../select/selector.ts";
import { contentNode, directoryNode, mergeRoots, mountNode } from "./nodes.ts";

type LiveInput = Locator & { at: string[] };

/** What a `--dev` module holds. Its paths are relative to the module. */
export interface DevSettings {
  inputs: LiveInput[];
  rules: Rules;
  compress: boolean;
  allowEmpty?: boolean;
  /** The module's path in its package, by which a compiled copy can find it. */
  source?: string;
}

export interface DirectorySelection extends Selection {
  /** Show a directory that does not exist as empty, until it appears. @default false */
  allowEmpty?: boolean | undefined;
}

/**
 * Returns a function that gives an input's tree as it is now. Names are looked up in listings and
 * never joined to a disk path, so no case or alias of a name reaches a file that is left out.
 */
function liveTree(
  input: LiveInput,
  rules: Rules,
  compress: boolean,
  gitignore?: Gitignore,
): () => TreeNode | undefined {
  const selector = createSelector(rules, input, gitignore);

  /** For each directory, a child that was shown. While it still is, the directory needs no listing. */
  const lastShownChild = new Map<string, string>();
  // Anything on disk may be deleted between two steps.
  const visit = (child: WalkEntry) => unlessMissing(() => toNode(child));

  function* entries(dir: WalkEntry, only?: string): Iterable<[string, TreeNode]> {
    const seen = new Set<string>();
    for (const child of unlessMissing(() => selector.children(dir, only)) ?? []) {
      const name = child.names.at(-1) ?? "";
      const node = !seen.has(name) && visit(child);
      if (!node) continue;
      seen.add(name);
      yield [name, node];
    }
  }

  /** A directory with nothing to show is left out, as the generator leaves it out. */
  function isDirectoryShown(dir: WalkEntry): boolean {
    const key = dir.names.join("/");
    const remembered = lastShownChild.get(key);
    if (remembered !== undefined && selector.children(dir, remembered).some(visit)) return true;
    const children = selector.children(dir);
    const found = children.find(visit)?.names.at(-1);
    if (found !== undefined) lastShownChild.set(key, found);
    return found !== undefined || selector.keepsEmpty(dir, children);
  }

  function toNode(place: WalkEntry): TreeNode | undefined {
    const { item } = place;
    if (place.parent && selector.whyLeftOut(place)) return undefined;
    const stats = item.stat();
    const recorded = selector.recorded(item, stats);
    if (item.kind === "file" && place.parent) {
      const isCompressed = compress && !selector.isStored(place);
      const version = stats.isVersionReliable
        ? `${item.realPath} ${stats.version} ${rules.eol}`
        : undefined;
      const attributes = rules.eol ? recorded : { size: stats.size, ...recorded };
      const read = () =>
        rules.eol ? unsharedBytes(withLineFeeds(item.name, item.read())) : item.read();
      return contentNode(item.name, attributes, read, isCompressed, version);
    }
    if (input.at.length + place.names.length > 0 && !isDirectoryShown(place)) return undefined;
    const get = (name: string) => [...entries(place, name)][0]?.[1];
    return directoryNode({ get, entries: () => entries(place) }, recorded.mtime);
  }

  return () =>
    mountNode(
      input.at,
      unlessMissing(() => toNode({ item: rootItem(input), names: [] })),
    );
}

function liveFileSystem(
  { inputs, rules, compress }: DevSettings,
  checkInputs?: () => void,
  gitignore?: Gitignore,
): FileSystem {
  const trees = inputs.map((input) => liveTree(input, rules, compress, gitignore));
  return createFileSystem(() => {
    checkInputs?.();
    return mergeRoots(trees.map((tree) => tree()));
  });
}

function rulesOf(selection: DirectorySelection): Rules {
  validate(selection, { ...selectionChecks, allowEmpty: flag });
  return selectionRules(selection);
}

/**
 * A directory on disk, read afresh on each call, showing only what `selection` would embed.
 *
 * @example
 * const live = fromDirectory("public", { exclude: "*.map" });
 * live.readFile("index.html", "utf8"); // as it is on disk now
 */
export function fromDirectory(dir: string | URL, selection: DirectorySelection = {}): FileSystem {
  const rules = rulesOf(selection);
  const locator = { dir: absolutePath(typeof dir === "string" ? dir : fileURLToPath(dir)) };
  const { kind } = rootItem(locator);
  if (kind !== "directory" && !(kind === "broken" && selection.allowEmpty)) {
    fail(kind === "broken" ? "ENOENT" : "ENOTDIR", "opendir", locator.dir);
  }
  return liveFileSystem({ inputs: [{ ...locator, at: [] }], rules, compress: true });
}

const DEV_REMEDY = "so build its input, or generate it without --dev before you move or bundle it";

/**
 * Returns a check that throws when every input is missing. It also warns, once, of any missing
 * input, since an HTTP handler would hide the error as a 404.
 */
function createInputCheck(inputs: Locator[]): () => void {
  const paths = inputs.map(({ dir, file }) => path.join(dir, file ?? ""));
  let hasWarned = false;
  return () => {
    const missing = paths.filter((it) => !existsSync(it));
    const [first] = missing;
    if (first === undefined) return;
    const problem = `this is a dev module of embed-assets and reads from disk, ${DEV_REMEDY}`;
    if (!hasWarned) process.emitWarning(`${quote(first)} is missing: ${problem}.`);
    hasWarned = true;
    if (missing.length === paths.length) fail("ENOENT", "opendir", first, problem);
  };
}

/** The URL or path of the file in which `error` was made. */
function originOf(error: Error): string | undefined {
  return /(file:|[a-z]:[\\/]|\/).*?(?=:\d+:\d+)/i.exec(error.stack ?? "")?.[0];
}

/**
 * The folder that the inputs' paths start at, for a module that runs as `file`. A compiled copy
 * keeps the module's name, and prefers inputs of its own. A bundle prefers those of the source.
 */
function homeOf(file: string, { source, inputs }: DevSettings): string {
  const packageDir = source && nearestFolderWith(source, path.dirname(file));
  if (!packageDir) return path.dirname(file);
  const original = path.join(packageDir, source);
  const isCopy = path.parse(file).name === path.parse(original).name;
  const homes = (isCopy ? [file, original] : [original, file]).map((it) => path.dirname(it));
  const hasInput = (home: string) => inputs.some((it) => existsSync(path.resolve(home, it.dir)));
  return homes.find(hasInput) ?? path.dirname(file);
}

/**
 * What a `--dev` module calls. `location` is its URL, its path or an error that it has made, and
 * the generator writes `settings`. Other code should call `fromDirectory`.
 *
 * @example
 * export const assets = fromDevModule(import.meta.url, settings);
 */
export function fromDevModule<Known extends string>(
  location: string | Error,
  settings: DevSettings,
): EmbeddedFileSystem<Known> {
  const module = typeof location === "object" ? originOf(location) : location;
  if (!module) {
    fail(
      "ENOENT",
      "opendir",
      settings.inputs[0]?.dir ?? "",
      `this dev module has no import.meta.url to start from, ${DEV_REMEDY}`,
    );
  }
  const file = path.resolve(module.startsWith("file:") ? fileURLToPath(module) : module);
  const moduleDir = homeOf(file, settings);
  const inputs = settings.inputs.map((input) => ({
    ...input,
    dir: path.resolve(moduleDir, input.dir),
  }));
  const own = settings.rules.own.map((it) => realLocation(path.resolve(moduleDir, it)));
  const { gitignoreTop } = settings.rules;
  // This file may have been bundled, so the package that depends on `ignore` is found from the module.
  const importer = () =>
    process.getBuiltinModule("node:module").createRequire(file).resolve("embed-assets/fs");
  const fs = liveFileSystem(
    { ...settings, inputs, rules: { ...settings.rules, own } },
    settings.allowEmpty ? undefined : createInputCheck(inputs),
    gitignoreTop ? createGitignore(path.resolve(moduleDir, gitignoreTop), importer) : undefined,
  );
  return { ...fs, get: fs.open };
}
