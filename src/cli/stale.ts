// What `--check` prints about a stale output.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { tryOrUndefined } from "../../templates/host.ts";
import { isBatchFile, isTextFile } from "../base/content.ts";
import { printable } from "../base/errors.ts";
import type { Differences, FileReport, Report } from "../generator/options/report.ts";
import type { Options } from "../generator/options/types.ts";
import { paint } from "./terminal.ts";

function shellWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (process.platform !== "win32") return `'${word.replaceAll("'", "'\\''")}'`;
  // A backslash before a quote would escape it, as at the end of `".\public\"`.
  return `"${word.replace(/\\+(?="|$)/g, "$&$&").replaceAll('"', '""')}"`;
}

/** Whether `--eol lf` gives a file the same bytes in every clone, and bytes that suit it. */
function suitsEolOption({ path, source }: FileReport): boolean {
  return (
    !isBatchFile(path) && (tryOrUndefined(() => isTextFile(path, readFileSync(source))) ?? false)
  );
}

const USE_EOL =
  'Git may be converting line endings. Pass --eol lf wherever you generate or check, or set eol: "lf" in the config. Setting them in .gitattributes works too.';
const USE_ATTRIBUTES =
  'Git may be converting line endings, and --eol lf does not suit all of these files. In .gitattributes, give them "text=auto eol=lf", or a batch file "text eol=crlf". Then check them out again, as "Line endings" in node_modules/embed-assets/docs/workflow.md shows.';

/** `args` with `--eol lf` in place of any other choice. */
function withEolLf(args: string[]): string[] {
  const kept = args.filter((it, i) => !/^--eol(=|$)/.test(it) && args[i - 1] !== "--eol");
  const end = kept.includes("--") ? kept.indexOf("--") : kept.length;
  return kept.toSpliced(end, 0, "--eol", "lf");
}

/** Whether a file that the module has lost is not there at all, as opposed to left out by an option. */
function isAnyAbsent(removed: string[], { skipped }: Report): boolean {
  const skippedNames = new Set(skipped.map((it) => basename(it.path).normalize("NFC")));
  return removed.some((path) => !path.split("/").some((name) => skippedNames.has(name)));
}

/** `args` are those of this run, from which the command that updates the output is made. */
export function staleLines(
  report: Report,
  differences: Differences,
  needsUpgrade: boolean,
  { eol }: Options,
  args: string[],
): string[] {
  const lineEndings = new Set(differences.lineEndings);
  const note = (path: string) => (lineEndings.has(path) ? " (line endings only)" : "");
  const lines = [
    `${paint("red", "stale:")} ${printable(report.out)}`,
    ...(["added", "changed", "removed"] as const).flatMap((kind) =>
      differences[kind].map((path) => `  ${kind.padEnd(8)}${printable(path)}${note(path)}`),
    ),
    ...differences.other.map((cause) => `  ${printable(cause)}`),
  ];
  let fix = args.filter((it) => it !== "--check");
  const converted = report.files.filter(({ path }) => lineEndings.has(path));
  if (!converted.every(suitsEolOption)) lines.push(USE_ATTRIBUTES);
  else if (converted.length > 0 && eol !== "lf") {
    lines.push(USE_EOL);
    fix = withEolLf(fix);
  }
  if (isAnyAbsent(differences.removed, report))
    lines.push(
      "A removed file may never have been committed. If it belongs in the module, commit it instead.",
    );
  if (needsUpgrade) return lines;
  const command = ["npx", "embed-assets", ...fix.map(shellWord)].join(" ");
  const first = args.includes("--check") ? "" : 'remove "check" from the config and ';
  return [...lines, `To fix it, ${first}run: ${printable(command)}`];
}
