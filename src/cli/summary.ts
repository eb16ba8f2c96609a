import { dirname, normalize } from "node:path";
import { printable } from "../base/errors.ts";
import { flagOf } from "../base/option-names.ts";
import { count, formatSize } from "../base/sizes.ts";
import type { Result } from "../generator/generate.ts";
import { type Report, reasonOf, type Skipped } from "../generator/options/report.ts";
import type { Options } from "../generator/options/types.ts";
import { allows, hints, type Occasion, runtimeNote } from "./hints.ts";
import { staleLines } from "./stale.ts";
import { paint, say, tabulate } from "./terminal.ts";

/** What the summary calls one skipped path, what it calls several, and how to embed them. */
const skipReasons: Record<
  ReturnType<typeof reasonOf>,
  [one: string, several: string, remedy?: "dot" | "emptyDirs"]
> = {
  dot: ["dot file", "dot files", "dot"],
  junk: ["system file", "system files"],
  excluded: ["excluded path", "excluded paths"],
  gitignored: ["path that git ignores", "paths that git ignores"],
  "not-included": ["path that no pattern matches", "paths that no pattern matches"],
  link: ["link", "links"],
  special: ["pipe, socket or device", "pipes, sockets or devices"],
  empty: ["empty directory", "empty directories", "emptyDirs"],
  output: ["generated file", "generated files"],
};

function headline({ out, status, files, inputBytes, outputBytes }: Report): string {
  const target = out === "-" ? "standard output" : printable(out);
  const opening = {
    written: `Wrote ${target}`,
    unchanged: `${target} is unchanged`,
    "dry-run": `Would write ${target}`,
    current: `${target} is current`,
    stale: `${target} is stale`,
  }[status];
  const notes = [
    [files.filter((it) => it.encoding === "gzip").length, "gzipped"],
    [files.filter((it) => it.duplicateOf).length, "duplicate"],
    [files.filter((it) => it.reused).length, "reused"],
    [files.filter((it) => it.encoding === "live").length, "read from disk"],
  ].flatMap(([amount, note]) => (amount ? [`${amount} ${note}`] : []));
  const sizes = `${formatSize(inputBytes)} in, ${formatSize(outputBytes)} out`;
  return `${opening}: ${count(files.length, "file")}, ${sizes}${notes.length ? ` (${notes.join(", ")})` : ""}.`;
}

/** Drops each directory that is empty only because what it holds was skipped. */
function withoutEmptied(skipped: Skipped[]): Skipped[] {
  const emptied = new Set<string>();
  for (const { path } of skipped.filter((it) => it.reason !== "empty")) {
    for (let at = normalize(path); !emptied.has(at); at = dirname(at)) emptied.add(at);
  }
  return skipped.filter(({ path, reason }) => reason !== "empty" || !emptied.has(normalize(path)));
}

function skippedLines(skipped: Skipped[], options: Options): string[] {
  return Object.entries(skipReasons).flatMap(([reason, [one, several, remedy]]) => {
    const paths = skipped.filter((it) => reasonOf(it) === reason).map((it) => printable(it.path));
    const some = [...paths.slice(0, 3), ...(paths.length > 3 ? ["..."] : [])].join(", ");
    const [noun, pronoun] = paths.length === 1 ? [one, "it"] : [several, "them"];
    const hint =
      remedy && allows(options, { [remedy]: true })
        ? ` (${flagOf(remedy)} includes ${pronoun})`
        : "";
    return paths.length ? [`Skipped ${paths.length} ${noun}${hint}: ${some}`] : [];
  });
}

function fileRows({ files, skipped }: Report): string[] {
  const embedded = files.map(({ size, storedSize, encoding, duplicateOf, path }) => [
    formatSize(size),
    formatSize(storedSize),
    duplicateOf ? "duplicate" : encoding,
    printable(path),
  ]);
  const left = skipped.map((it) => {
    const { ignoreFile: file, ignoreRule: rule } = it;
    return [
      "",
      "skipped",
      reasonOf(it),
      printable(it.path + (rule ? ` (${rule} in ${file})` : "")),
    ];
  });
  return tabulate([...embedded, ...left], "rrll");
}

/** `args` are those of this run, from which the command that updates a stale output is made. */
export function printReport(
  { report, notes, isFirst, needsUpgrade }: Result,
  options: Options,
  args: string[],
  occasion: Occasion,
): void {
  const { quiet, verbose, json } = options;
  const warnings = quiet ? [] : report.warnings.map((it) => `${paint("yellow", "warning:")} ${it}`);
  const rows = verbose && !quiet ? fileRows(report) : [];
  // What an include leaves out is left out on purpose.
  const skipped = verbose
    ? report.skipped
    : withoutEmptied(report.skipped).filter((it) => it.reason !== "not-included");
  const summary =
    quiet || json
      ? []
      : [
          [headline(report), ...runtimeNote(report, options, isFirst)].join(" "),
          ...notes,
          ...hints(report, options, occasion, isFirst),
          ...skippedLines(skipped, options),
        ];
  const outcome = report.differences
    ? staleLines(report, report.differences, needsUpgrade, options, args)
    : summary;
  say([...rows, ...warnings, ...outcome]);
}
