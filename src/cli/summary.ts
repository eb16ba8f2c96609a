import { printable } from "../base/errors.ts";
import { count, formatSize } from "../base/sizes.ts";
import { chooseForm } from "../forms/choose.ts";
import { filesystemForm } from "../forms/filesystem/write.ts";
import { SMALL_FILE_BYTES } from "../forms/solid/grouping.ts";
import type { Differences, FileReport, Report } from "../generator/options/report.ts";
import type { Options } from "../generator/options/types.ts";
import type { SkipReason } from "../select/selector.ts";
import { paint, say, tabulate } from "./terminal.ts";

const skipReasons: Record<SkipReason, string> = {
  dot: "dot files (--dot embeds them)",
  junk: "system clutter",
  excluded: "excluded",
  "not-included": "not matched",
  link: "links",
  special: "pipes, sockets or devices",
  empty: "empty directories (--empty-dirs keeps them)",
  output: "the output itself",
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

function skippedLines({ skipped }: Report): string[] {
  return Object.entries(skipReasons).flatMap(([reason, label]) => {
    const paths = skipped.filter((it) => it.reason === reason).map((it) => printable(it.path));
    const some = [...paths.slice(0, 3), ...(paths.length > 3 ? ["..."] : [])].join(", ");
    return paths.length ? [`Skipped ${paths.length}, ${label}: ${some}`] : [];
  });
}

/** Suggests libdeflate after a run that spent seconds in the default compressor. */
function speedHint({ files }: Report, { compressor, brotli }: Options, ms: number): string[] {
  const bytesOf = (list: FileReport[]) => list.reduce((sum, { size }) => sum + size, 0);
  const packed = files.filter((it) => it.encoding === "gzip" && !it.reused);
  const applies = ms >= 2000 && !compressor && !brotli && bytesOf(packed) > bytesOf(files) / 2;
  return applies ? ["--compressor libdeflate is faster, and as reproducible."] : [];
}

/** What a file's record adds to a default module, beside its payload. */
const RECORD_BYTES = 200;
const MANY_FILES = 50;

/** When many small files make up most of a default module. */
function solidHint({ files, outputBytes }: Report): string[] {
  const small = files.filter(({ size }) => size < SMALL_FILE_BYTES);
  const bytes = small.reduce((sum, it) => sum + (it.storedSize * 4) / 3 + RECORD_BYTES, 0);
  const applies = small.length >= MANY_FILES && bytes > outputBytes / 2;
  return applies ? ["Most of the module is small files. --solid compresses those together."] : [];
}

function hints(report: Report, options: Options, ms: number): string[] {
  const isDefaultForm = chooseForm(options) === filesystemForm;
  return [...speedHint(report, options, ms), ...(isDefaultForm ? solidHint(report) : [])];
}

function fileRows({ files, skipped }: Report): string[] {
  const embedded = files.map(({ size, storedSize, encoding, duplicateOf, path }) => [
    formatSize(size),
    formatSize(storedSize),
    duplicateOf ? "duplicate" : encoding,
    printable(path),
  ]);
  const left = skipped.map(({ path, reason }) => ["", "skipped", reason, printable(path)]);
  return tabulate([...embedded, ...left], "rrll");
}

function shellWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  return process.platform === "win32" ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}

function staleLines(out: string, differences: Differences, args: string[]): string[] {
  const lineEndings = new Set(differences.lineEndings);
  const note = (path: string) => (lineEndings.has(path) ? " (line endings only)" : "");
  const mend = ["npx", "embed-assets", ...args.filter((it) => it !== "--check").map(shellWord)];
  const lines = [
    `${paint("red", "stale:")} ${printable(out)}`,
    ...(["added", "changed", "removed"] as const).flatMap((kind) =>
      differences[kind].map((path) => `  ${kind.padEnd(8)}${printable(path)}${note(path)}`),
    ),
    ...differences.other.map((cause) => `  ${printable(cause)}`),
  ];
  if (lineEndings.size > 0) {
    lines.push('Git may be converting line endings. Mark the assets "-text" in .gitattributes.');
  }
  const first = args.includes("--check") ? "" : 'remove "check" from the config and ';
  return [...lines, `To mend it, ${first}run: ${printable(mend.join(" "))}`];
}

/** `args` are those of this run, from which the command that mends a stale output is made. */
export function printReport(report: Report, options: Options, args: string[], ms: number): void {
  const { quiet, verbose, json } = options;
  const warnings = quiet ? [] : report.warnings.map((it) => `${paint("yellow", "warning:")} ${it}`);
  const rows = verbose && !quiet ? fileRows(report) : [];
  const summary =
    quiet || json ? [] : [headline(report), ...skippedLines(report), ...hints(report, options, ms)];
  const outcome = report.differences ? staleLines(report.out, report.differences, args) : summary;
  say([...rows, ...warnings, ...outcome]);
}
