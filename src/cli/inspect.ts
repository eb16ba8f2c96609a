// The commands that read a generated module: `ls` and `extract`. It stays open until they exit.
import { payloadKey } from "../../templates/embedded.ts";
import { EmbedAssetsError, pathError, printable, printableJson, quote } from "../base/errors.ts";
import { count } from "../base/sizes.ts";
import { moduleFileSystem } from "../format/module-fs.ts";
import { findPayload, type GeneratedModule, readModule } from "../format/reader.ts";
import type { ModuleRecord } from "../format/records.ts";
import { extractFiles } from "../fs/extract.ts";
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

const storedSizeOf = ({ entry }: ModuleRecord) =>
  (entry.gzipSize ?? entry.size) + (entry.brotliSize ?? 0);
const printLines = (lines: string[]) => printData(lines.map((it) => `${it}\n`).join(""));

function checkPayloads(file: string, module: GeneratedModule): void {
  for (const { path, entry } of module.records) {
    if (!entry.sha256 || findPayload(module, entry)) continue;
    throw pathError(
      "MODULE",
      file,
      `is missing the payload of ${quote(path)}. Restore it, or generate it again.`,
    );
  }
}

/** A shared payload counts for the first of `records` that has it. */
function sizeTreeOf(records: ModuleRecord[], sharesPayloads: boolean): SizeNode {
  const owners = new Map<string, string>();
  return buildSizeTree(
    records.map((record) => {
      const { path, entry } = record;
      const duplicateOf = owners.get(payloadKey(entry));
      owners.set(payloadKey(entry), duplicateOf ?? path);
      return {
        path,
        size: entry.size,
        stored: duplicateOf && sharesPayloads ? 0 : storedSizeOf(record),
        duplicateOf,
      };
    }),
  );
}

function printTable(records: ModuleRecord[], json: boolean | undefined): Promise<void> {
  const files = records.map((record) => ({
    path: record.path,
    size: record.entry.size,
    storedSize: storedSizeOf(record),
    encoding: record.entry.gzipSize ? "gzip" : "identity",
    contentType: record.entry.type ?? "",
    sha256: record.entry.sha256,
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
  checkPayloads(file, module);
  const pattern = new PatternSet([glob ?? "*"]);
  const records = module.records.filter(
    ({ path, entry }) => entry.sha256 && pattern.matches(path.split("/").slice(1), false),
  );
  if (grep !== undefined) {
    return printMatches(matchingLines(moduleFileSystem(file, { ...module, records }), grep), json);
  }
  if (!first) return printTable(records, json);
  const sizes = sizeTreeOf(records, module.header.kind !== "plain");
  if (html === undefined)
    return printLines(
      renderSizeTree(sizes, process.stdout.columns || Number(process.env.COLUMNS) || 80),
    );
  writeTreemap(html, file, sizes);
  say([`Wrote ${printable(html)}: ${count(records.length, "file")}.`]);
}

export function extractModule(
  file: string,
  dir: string,
  { force, quiet }: { force?: boolean; quiet?: boolean },
): void {
  const paths = extractFiles(moduleFileSystem(file, readModule(file)), dir, { force });
  if (!quiet) say([`Extracted ${count(paths.length, "file")} to ${printable(dir)}.`]);
}
