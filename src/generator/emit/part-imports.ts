// How the index of a split module reaches its parts.
import zlib from "node:zlib";
import type { LazyEntry } from "../../../templates/lazy-parts.ts";
import { guarded, renderImport } from "../../format/layout.ts";
import type { Output } from "../../format/output.ts";
import { hasRedirects, partSpecifier } from "../../format/part-files.ts";
import type { Payload } from "../../format/records.ts";
import type { Part } from "../write/workspace.ts";

const bindingOf = (part: Part) => `part${part.name.replace("-", "_")}`;

/** One a line, so that branches which each add a part can merge. */
function oneALine(items: string[]): string {
  return items.map((it) => `\n  ${it},`).join("") + (items.length > 0 ? "\n" : "");
}

/** Only `require` can load a module on demand and synchronously. */
export function loadsLazily(output: Output): boolean {
  return output.extension === ".cjs";
}

export function lazyFields(part: Part, { data, brotli }: Payload): Partial<LazyEntry> {
  return {
    part: part.name,
    dataCrc: zlib.crc32(data),
    ...(brotli && { brotliCrc: zlib.crc32(brotli) }),
  };
}

/** ts-jest compiles the imports to `require`, in order, and cannot load the JavaScript beside a part. */
function renderJestDetour(specifiers: string[]): string {
  return [
    "declare const jest: { doMock(path: string, load: () => unknown): unknown; requireActual?(path: string): unknown };",
    `/** Under Jest, each part is loaded from its TypeScript. */
if (typeof jest === "object" && jest.requireActual) for (const path of [${oneALine(specifiers.map((it) => `"${it}"`))}]) {
  jest.doMock(path, () => jest.requireActual?.(path.replace(/js$/, "ts")));
}`,
  ]
    .map(guarded)
    .join("");
}

export function renderPartImports(
  output: Output,
  parts: Part[],
  nameOf: (part: Part) => string,
): string {
  const specifierOf = (part: Part) => partSpecifier(output, nameOf(part));
  const detour =
    hasRedirects(output) && parts.length > 0 ? renderJestDetour(parts.map(specifierOf)) : "";
  return (
    detour +
    parts.map((part) => guarded(renderImport(bindingOf(part), specifierOf(part), output))).join("")
  );
}

/** A part under a passing name is gone once the index is replaced, and then has its own. */
function renderLoader(output: Output, part: Part, name: string): string {
  if (name === part.name) return bindingOf(part);
  return `() => orNothing(${bindingOf(part)}) ?? require("${partSpecifier(output, part.name)}")`;
}

/** The first two arguments of `embed`. */
export function renderPartArguments(
  output: Output,
  parts: Part[],
  nameOf: (part: Part) => string,
): string {
  if (loadsLazily(output)) {
    const loaders = parts.map((it) => `"${it.name}": ${renderLoader(output, it, nameOf(it))}`);
    return `/* @__PURE__ */ withLazyParts(entries, {${oneALine(loaders)}}), []`;
  }
  const cast = output.typescript && parts.length > 0 ? " as Entries[]" : "";
  return `entries, [${oneALine(parts.map(bindingOf))}]${cast}`;
}
