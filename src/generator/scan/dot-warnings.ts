// Warns about a page or a style sheet that loads a file which was skipped for a dot in its path.
import { tryOrUndefined } from "../../../templates/host.ts";
import { splitPath } from "../../../templates/paths.ts";
import { realLocation } from "../../base/disk-paths.ts";
import { quote } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import { type Asset, type FileAsset, isFileAsset } from "../../forms/asset.ts";
import type { Plan } from "../options/plan.ts";
import type { Options } from "../options/types.ts";
import { urlsInCss, urlsInHtml } from "./loaded-urls.ts";
import { assetsByInput } from "./scan.ts";
import type { SkippedDot } from "./walk.ts";

/** A URL on the same site, as the names of its path. */
interface Load {
  names: string[];
  /** It starts at the site's root, which need not be that of the module. */
  isFromRoot: boolean;
}

const SITE = "http://site.invalid";

function resolveUrl(url: string, base: string | undefined, file: FileAsset): Load | undefined {
  const fileUrl = SITE + file.path.split("/").map(encodeURIComponent).join("/");
  const resolved = new URL(url, new URL(base ?? "", fileUrl));
  if (resolved.origin !== SITE) return undefined;
  const isFromRoot = [url, base ?? ""].some((it) => it.trim().startsWith("/"));
  return { names: splitPath(decodeURIComponent(resolved.pathname)), isFromRoot };
}

/** The start of a dot name, which no URL encodes. `"/.env"` has one, and `process.env` has none. */
const dotWord = /\B\.\w*/g;

function mentionsAny(text: string, words: Set<string>): boolean {
  for (const [word] of text.matchAll(dotWord)) if (words.has(word)) return true;
  return false;
}

/** What `file` loads. One that mentions none of the `dotWord`s in `words` is not parsed. */
async function loadsOf(file: FileAsset, words: Set<string>): Promise<Load[]> {
  const text = tryOrUndefined(() => Buffer.from(file.read()).toString()) ?? "";
  if (!mentionsAny(text, words)) return [];
  const { urls, base } = /\.css$/i.test(file.path)
    ? { urls: urlsInCss(text), base: undefined }
    : await urlsInHtml(text);
  return urls.flatMap((url) => tryOrUndefined(() => resolveUrl(url, base, file)) ?? []);
}

const pathOf = (names: string[]) => `/${names.join("/")}`;

/**
 * Returns a function that gives the paths in the module that one of `file`'s loads may mean. Any folder
 * above `file` may be the site's root. The site may also be served under a path, as with Vite's
 * `base`, if `file` loads an embedded file through that path.
 */
function createLocator(
  file: FileAsset,
  loads: Load[],
  embedded: Set<string>,
): (load: Load) => string[] {
  const folders = splitPath(file.path);
  const roots = folders.map((_, depth) => folders.slice(0, depth));
  const readingsOf = ({ names }: Load) =>
    names.map((_, cut) => ({
      prefix: pathOf(names.slice(0, cut)),
      paths: roots.map((root) => pathOf([...root, ...names.slice(cut)])),
    }));
  const readings = loads.filter((it) => it.isFromRoot).flatMap(readingsOf);
  const prefixes = new Set(
    readings.flatMap(({ prefix, paths }) => (paths.some((it) => embedded.has(it)) ? prefix : [])),
  ).add("/");
  return (load) =>
    load.isFromRoot
      ? readingsOf(load).flatMap(({ prefix, paths }) => (prefixes.has(prefix) ? paths : []))
      : [pathOf(load.names)];
}

function warningFor(file: FileAsset, origin: string, { http }: Options): string {
  const serving = http ? ", and give the handlers `dotfiles: true`" : "";
  return `${quote(file.origin)} loads ${quote(origin)}, which was skipped for a dot in its path. Pass ${option("dot", true)}${serving}. If it is served from elsewhere, leave it out with ${option("exclude")}.`;
}

/**
 * Returns a test of whether another target embeds the file at `origin`, or any file at one of `paths`.
 * Its first call walks their inputs.
 */
function createOthersTest({ others }: Plan): (origin: string, paths: string[]) => boolean {
  let embedded: Set<string> | undefined;
  const locationsOf = (other: Plan) =>
    assetsByInput(other)
      .flat()
      .flatMap(({ origin, path }) => [realLocation(origin), path]);
  return (origin, paths) => {
    embedded ??= new Set(others.flatMap((it) => tryOrUndefined(() => locationsOf(it)) ?? []));
    return [realLocation(origin), ...paths].some((it) => embedded?.has(it));
  };
}

/** One warning for each skipped file or folder from which something is loaded. */
export async function warnAboutLoadedDots(
  assets: Asset[],
  skipped: SkippedDot[],
  plan: Plan,
): Promise<string[]> {
  if (skipped.length === 0) return [];
  const words = new Set(skipped.flatMap(({ name }) => name.match(dotWord)?.[0] ?? []));
  const isInOtherTarget = createOthersTest(plan);
  const embedded = new Set(assets.map(({ path }) => path));
  const unreported = new Set(skipped);
  const warnings: string[] = [];
  for (const file of assets
    .filter(isFileAsset)
    .filter(({ path }) => /\.(html?|css)$/i.test(path))) {
    const loads = await loadsOf(file, words);
    const locate = createLocator(file, loads, embedded);
    for (const load of loads.filter((it) => it.names.some((name) => name.startsWith(".")))) {
      const paths = locate(load);
      if (paths.some((it) => embedded.has(it))) continue;
      for (const dot of unreported) {
        const origin = paths.map(dot.originOf).find(Boolean);
        if (!origin || isInOtherTarget(origin, paths)) continue;
        unreported.delete(dot);
        warnings.push(warningFor(file, origin, plan.options));
      }
    }
  }
  return warnings;
}
