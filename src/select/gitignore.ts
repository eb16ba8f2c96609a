// Reads `.gitignore` files as git does. It looks at nothing else that git would, such as
// `.git/info/exclude`, since that differs between clones.
import path from "node:path";
import type { Ignore } from "ignore";
import { isInside, realLocation } from "../base/disk-paths.ts";
import { withPathError } from "../base/errors.ts";
import { DiskItem } from "./disk.ts";
import type { Item } from "./item.ts";
import { repositoryOf, submoduleAround } from "./repositories.ts";

/** Why git leaves a path out. Both are absent for a `.git` folder, which needs no rule. */
export interface IgnoredBy {
  /** The path of the `.gitignore` file that excludes it. */
  ignoreFile?: string;
  /** The line of that file that matches. */
  ignoreRule?: string;
}

/** One `.gitignore` file, as seen from a folder at or below its own. */
interface Layer {
  file: string;
  patterns: Ignore;
  /** The path from the file's folder to that folder, with a final slash unless it is empty. */
  prefix: string;
}

/** The rules that hold in one folder. */
export interface IgnoreScope {
  /**
   * Set if an input is itself ignored, or lies in a folder that is. `match` takes no notice of that,
   * since a dev module may be reading a copy of its input in the folder of a build.
   */
  readonly ignoredBy: IgnoredBy | undefined;
  match(entry: Item): IgnoredBy | undefined;
  enter(folder: Item): IgnoreScope;
}

/** Gives the rules in an input's root. `dir` is its path, unless the input is not on disk. */
export type Gitignore = (root: Item, dir: string | undefined) => IgnoreScope;

/** Git matches bytes, so `?` is less than an "é". On macOS it composes a name first. */
function bytesOf(name: string): string {
  return Buffer.from(process.platform === "darwin" ? name.normalize("NFC") : name).toString(
    "latin1",
  );
}

const childNamed = (folder: Item, name: string) => folder.list(name).find((it) => it.name === name);

/** A folder above an input, under its path from the working directory. */
const folderAt = (dir: string) =>
  new DiskItem(path.basename(dir), path.relative(".", dir) || ".", dir);

/** Whether a folder is a submodule in a copy of a project that has no `.git`, as in Docker. */
function isCopiedSubmodule({ realPath }: Item): boolean {
  return (
    realPath !== undefined && !repositoryOf(realPath) && submoduleAround(realPath) === realPath
  );
}

/** The folders from `top` down to `dir`, or `dir` alone if it lies elsewhere. */
function foldersDownTo(dir: string, top: string): string[] {
  return dir !== top && isInside(top, dir)
    ? [...foldersDownTo(path.dirname(dir), top), dir]
    : [dir];
}

/**
 * `top` is the highest folder to read where there is no repository. The `ignore` package is resolved
 * from the file `importer`, and only once it is needed.
 */
export function createGitignore(top: string, importer: () => string): Gitignore {
  const parsed = new Map<string, Ignore>();

  function newPatterns(): Ignore {
    // A bundler would warn of an imported `createRequire` whose argument it cannot work out.
    const require = process.getBuiltinModule("node:module").createRequire(importer());
    return require("ignore")({ ignorecase: false });
  }

  function readLayer(folder: Item): Layer[] {
    const file = childNamed(folder, ".gitignore");
    if (!file || file.isLink || file.kind !== "file") return [];
    const bytes = withPathError("INPUT", file.origin, () => file.read());
    const text = Buffer.from(bytes)
      .toString("latin1")
      .replace(/^\xef\xbb\xbf/, "");
    const patterns = parsed.get(text) ?? newPatterns().add(text);
    parsed.set(text, patterns);
    return [{ file: file.origin, patterns, prefix: "" }];
  }

  /**
   * The package takes all that lies in an ignored folder for ignored. Where a deeper file has
   * included the folder again, this layer is therefore told to include the folders of that depth.
   */
  function descend({ file, patterns, prefix }: Layer, name: string): Layer {
    const inner = `${prefix}${bytesOf(name)}/`;
    if (!patterns.test(inner).ignored) return { file, patterns, prefix: inner };
    const exception = `!/${inner.replace(/[^/]+/g, "*")}`;
    return { file, patterns: newPatterns().add(patterns).add(exception), prefix: inner };
  }

  /** `outer` are the layers of the folders above, deepest first. */
  function scopeOf(folder: Item, outer: Layer[]): IgnoreScope {
    // A submodule is a repository of its own.
    const isRepository =
      outer.length > 0 && (childNamed(folder, ".git") || isCopiedSubmodule(folder));
    const layers = [...readLayer(folder), ...(isRepository ? [] : outer)];

    function match(entry: Item): IgnoredBy | undefined {
      if (entry.name === ".git") return {};
      // To git, a link is a file wherever it leads.
      const ending = bytesOf(entry.name) + (!entry.isLink && entry.kind === "directory" ? "/" : "");
      for (const { file, patterns, prefix } of layers) {
        const { unignored, rule } = patterns.test(prefix + ending);
        if (rule)
          return { ignoreFile: file, ignoreRule: Buffer.from(rule.pattern, "latin1").toString() };
        if (unignored) break;
      }
      return undefined;
    }
    return {
      ignoredBy: undefined,
      match,
      enter: (it) =>
        scopeOf(
          it,
          layers.map((layer) => descend(layer, it.name)),
        ),
    };
  }

  return (root, dir) => {
    if (dir === undefined) return scopeOf(root, []);
    const real = realLocation(dir);
    const highest = repositoryOf(real) ?? submoduleAround(real) ?? realLocation(top);
    const [first, ...below] = foldersDownTo(real, highest).map(folderAt);
    let scope = scopeOf(first as Item, []);
    let ignoredBy: IgnoredBy | undefined;
    for (const folder of below) {
      ignoredBy ??= scope.match(folder);
      scope = scope.enter(folder);
    }
    return { ...scope, ignoredBy };
  };
}
