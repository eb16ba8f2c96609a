import { tryOrUndefined } from "../host.ts";
import type { FileSystem } from "../types.ts";
import type { ExtraHeaders, HandlerOptions } from "./types.ts";

function rejectOption(name: string, problem: string): never {
  throw new TypeError(`embed-assets: the handler option "${name}" ${problem}`);
}

/** JSON shows neither a function nor a regular expression. */
function describeValue(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return `[${value.map(describeValue).join()}]`;
  const isJson = /Object|String/.test(Object.prototype.toString.call(value));
  return (isJson ? tryOrUndefined(() => JSON.stringify(value)) : undefined) ?? String(value);
}

/** The headers with lower-case names. Throws on any that could corrupt a response. */
export function checkHeaders(headers: ExtraHeaders | undefined): Record<string, string> {
  const kind = Object.prototype.toString.call(headers ?? {});
  if (kind !== "[object Object]") {
    rejectOption("headers", `must give a plain object, not ${kind}`);
  }
  const checked: Record<string, string> = {};
  for (const [name, given] of Object.entries(headers ?? {})) {
    if (given === undefined) continue;
    const value = Number.isFinite(given) ? `${given}` : given;
    if (/^(content-(length|range)|transfer-encoding|etag)$/i.test(name)) {
      rejectOption("headers", `cannot set ${name}, which the handler works out`);
    }
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name) || !isHeaderValue(value)) {
      rejectOption("headers", `needs a number or printable ASCII text in ${JSON.stringify(name)}`);
    }
    checked[name.toLowerCase()] = value;
  }
  return checked;
}

export function checkCacheControl(value: string | undefined): string | undefined {
  const isValid = value === undefined || isHeaderValue(value);
  return isValid ? value : rejectOption("cacheControl", "must give printable ASCII text");
}

function isHeaderValue(value: unknown): value is string {
  return typeof value === "string" && /^[\t -~]*$/.test(value);
}

export function checkOptions(fs: FileSystem, options: HandlerOptions): void {
  if (typeof fs?.stat !== "function") {
    throw new TypeError("embed-assets: a handler's first argument must be a filesystem");
  }
  type Rule = [expected: string, accepts: (value: unknown) => boolean];
  const isName = (it: unknown) => typeof it === "string" && /^\.*[^/.][^/]*$/.test(it);
  const isPath = (it: unknown) => typeof it === "string" && !/[?#*]|:\/\//.test(it);
  const flag: Rule = ["true or false", (it) => typeof it === "boolean"];
  const page: Rule = [
    "the path of a file in the filesystem",
    // An empty filesystem is a site that is not built yet, so any page is accepted for it.
    (it) =>
      typeof it === "string" &&
      (fs.exists(it) ? fs.stat(it).isFile() : fs.readdir("/").length === 0),
  ];
  const rules = new Map<string, Rule>([
    ["prefix", ['a path such as "/static"', isPath]],
    [
      "index",
      ["a file name, a list of them or false", (it) => it === false || [it].flat().every(isName)],
    ],
    ["extensions", ['a list such as ["html"]', (it) => Array.isArray(it) && it.every(isName)]],
    ["fallback", page],
    ["fallbackExclude", ['a list such as ["/api"]', (it) => Array.isArray(it) && it.every(isPath)]],
    ["notFound", page],
    ["cacheControl", ["text or a function", (it) => typeof it === "function" || isHeaderValue(it)]],
    ["headers", ["an object or a function", (it) => it === Object(it)]],
    ["dotfiles", flag],
    ["listing", flag],
    ["redirect", flag],
    ["compress", flag],
  ]);
  for (const [name, value] of Object.entries(options)) {
    const rule = rules.get(name);
    if (!rule)
      rejectOption(name, `is unknown; the options are ${Array.from(rules.keys()).join(", ")}`);
    if (value !== undefined && !rule[1](value)) {
      rejectOption(name, `must be ${rule[0]}, not ${describeValue(value)}`);
    }
  }
}
