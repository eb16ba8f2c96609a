// The commands that read a generated module: `ls` and `extract`. The module stays open until they exit.

import { EmbedAssetsError, printable, printableJson, quote } from "../base/errors.ts";
import { count } from "../base/sizes.ts";
import type { ModuleEntry } from "../format/module.ts";
import { moduleFileSystem } from "../format/module-fs.ts";
import { UnreadableModule } from "../format/unreadable.ts";
import { readModule } from "../forms/read.ts";
import { extract } from "../fs/extract.ts";
import { matchingLines } from "../fs/search.ts";
import { PatternSet } from "../select/patterns.ts";
import { printMatches } from "./grep.ts";
import { buildSizeTree, renderSizeTree, type SizeNode } from "./size-tree.ts";
import { printData, say, tabulate } from "./terminal.ts";
import { writeTreemap } from "./treemap.ts";

export interface ListFlags {
  json?: boolean;
  tree?: boolean;
  html?: string;
  grep?: string;
}

const printLines = (lines: string[]) => printData(lines.map((it) => `${it}\n`).join(""));

function checkPayloads(file: string, entries: ModuleEntry[]): void {
  const lost = entries.find(({ entry, content }) => entry.sha256 && !content);
  if (!lost) return;
  throw new UnreadableModule(file, `is missing the payload of ${quote(lost.path)}.`);
}

/** A shared payload counts for the first of `files` that has it. Solid and plain modules store each copy. */
function sizeTreeOf(files: ModuleEntry[]): SizeNode {
  const owners = new Map<string, string>();
  return buildSizeTree(
    files.map(({ path, entry, storedSize, storageKey }) => {
      const duplicateOf = owners.get(storageKey);
      owners.set(storageKey, duplicateOf ?? path);
      return { path, size: entry.size, stored: duplicateOf ? 0 : storedSize, duplicateOf };
    }),
  );
}

function printTable(entries: ModuleEntry[], json: boolean | undefined): Promise<void> {
  const files = entries.map(({ path, entry, storedSize }) => ({
    path,
    size: entry.size,
    storedSize,
    encoding: entry.gzipSize ? "gzip" : "identity",
    contentType: entry.type ?? "",
    sha256: entry.sha256,
  }));
  if (json) return printLines([printableJson(files)]);
  const rows = files.map((it) =>
    [`${it.size}`, `${it.storedSize}`, it.contentType, it.path].map(printable),
  );
  return printLines(tabulate([["SIZE", "STORED", "TYPE", "PATH"], ...rows], "rrll"));
}

export async function listModule(
  file: string,
  glob: string | undefined,
  { json, tree, html, grep }: ListFlags,
): Promise<void> {
  const views = Object.entries({ tree, html, grep }).flatMap(([name, it]) =>
    it === undefined ? [] : `--${name}`,
  );
  const [first, second = json && grep === undefined ? "--json" : undefined] = views;
  if (first && second)
    throw new EmbedAssetsError("OPTION", `${first} cannot go with ${second}. Drop one of them.`);

  const module = readModule(file);
  checkPayloads(file, module.entries);
  module.verify?.();
  const pattern = new PatternSet([glob ?? "*"]);
  const entries = module.entries.filter(
    ({ path, entry }) => entry.sha256 && pattern.matches(path.split("/").slice(1), false),
  );
  if (grep !== undefined) {
    return printMatches(matchingLines(moduleFileSystem(file, { entries }), grep), json);
  }
  if (!first) return printTable(entries, json);
  const sizes = sizeTreeOf(entries);
  if (html === undefined)
    return printLines(
      renderSizeTree(sizes, process.stdout.columns || Number(process.env.COLUMNS) || 80),
    );
  writeTreemap(html, file, sizes);
  say([`Wrote ${printable(html)}: ${count(entries.length, "file")}.`]);
}

export function extractModule(
  file: string,
  dir: string,
  { force, quiet }: { force?: boolean; quiet?: boolean },
): void {
  const paths = extract(moduleFileSystem(file, readModule(file)), dir, { force });
  if (!quiet) say([`Extracted ${count(paths.length, "file")} to ${printable(dir)}.`]);
}
