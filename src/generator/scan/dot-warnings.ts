// Warns about a page or a style sheet that loads a file which was skipped for a dot in its path.
import { tryOrUndefined } from "../../../templates/host.ts";
import { splitPath } from "../../../templates/paths.ts";
import { quote } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import { type Asset, type FileAsset, isFileAsset } from "../../forms/asset.ts";
import type { Options } from "../options/types.ts";
import { urlsInCss, urlsInHtml } from "./loaded-urls.ts";

/** A file or a directory that was skipped because its name starts with a dot. */
export interface SkippedDot {
  name: string;
  /** If `--dot` would embed a file at or below this entry as `path`, that file's origin. */
  originOf(path: string): string | undefined;
}

/** A URL on the same site, as the names of its path. */
interface Load {
  names: string[];
  /** It starts at the site's root, which need not be that of the module. */
  isFromRoot: boolean;
}

const SITE = "http://site.invalid";

function resolveUrl(url: string, base: string | undefined, file: FileAsset): Load | undefined {
  const resolveFrom = (path: string) => new URL(url, new URL(base ?? "", SITE + path));
  const resolved = resolveFrom(file.path.split("/").map(encodeURIComponent).join("/"));
  if (resolved.origin !== SITE) return undefined;
  const isFromRoot = [url, base ?? ""].some((it) => it.trim().startsWith("/"));
  return { names: splitPath(decodeURIComponent(resolved.pathname)), isFromRoot };
}

/** What `file` loads. One that mentions none of `names` is not parsed. */
async function loadsOf(file: FileAsset, names: string[]): Promise<Load[]> {
  const text = tryOrUndefined(() => Buffer.from(file.read()).toString()) ?? "";
  if (!names.some((it) => text.includes(it))) return [];
  const { urls, base } = /\.css$/i.test(file.path)
    ? { urls: urlsInCss(text), base: undefined }
    : await urlsInHtml(text);
  return urls.flatMap((url) => tryOrUndefined(() => resolveUrl(url, base, file)) ?? []);
}

const pathOf = (names: string[]) => `/${names.join("/")}`;

/**
 * The paths in the module that a load may mean. Any folder above `file` may be the site's root. The
 * site may also be served under a path, as with Vite's `base`, if `file` loads an embedded file so.
 */
function candidatesOf(load: Load, loads: Load[], file: FileAsset, embedded: Set<string>): string[] {
  if (!load.isFromRoot) return [pathOf(load.names)];
  const folders = splitPath(file.path);
  const roots = folders.map((_, depth) => folders.slice(0, depth));
  return load.names.flatMap((_, cut) => {
    const prefix = pathOf(load.names.slice(0, cut));
    const pathsOf = ({ names }: Load) =>
      roots.map((root) => pathOf([...root, ...names.slice(cut)]));
    const showsPrefix = (other: Load) =>
      other.isFromRoot &&
      pathOf(other.names.slice(0, cut)) === prefix &&
      pathsOf(other).some((it) => embedded.has(it));
    return cut === 0 || loads.some(showsPrefix) ? pathsOf(load) : [];
  });
}

function warningFor(file: FileAsset, origin: string, { http }: Options): string {
  const serving = http ? ", and give the handlers `dotfiles: true`" : "";
  return `${quote(file.origin)} loads ${quote(origin)}, which was skipped for a dot in its path. Pass ${option("dot", true)}${serving}. If it is served from elsewhere, leave it out with ${option("exclude")}.`;
}

/** One warning for each skipped file that is loaded. */
export async function warnAboutLoadedDots(
  assets: Asset[],
  skipped: SkippedDot[],
  options: Options,
): Promise<string[]> {
  if (skipped.length === 0) return [];
  const names = [...new Set(skipped.flatMap(({ name }) => [name, encodeURI(name)]))];
  const embedded = new Set(assets.map(({ path }) => path));
  const warnings = new Map<string, string>();
  for (const file of assets
    .filter(isFileAsset)
    .filter(({ path }) => /\.(html?|css)$/i.test(path))) {
    const loads = await loadsOf(file, names);
    for (const load of loads.filter((it) => it.names.some((name) => name.startsWith(".")))) {
      const paths = candidatesOf(load, loads, file, embedded);
      if (paths.some((it) => embedded.has(it))) continue;
      const [origin] = paths.flatMap((path) => skipped.flatMap((it) => it.originOf(path) ?? []));
      if (origin && !warnings.has(origin)) warnings.set(origin, warningFor(file, origin, options));
    }
  }
  return [...warnings.values()];
}
