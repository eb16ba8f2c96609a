// What `--check` prints about a stale output.
import { printable } from "../base/errors.ts";
import type { Differences } from "../generator/options/report.ts";
import type { Options } from "../generator/options/types.ts";
import { paint } from "./terminal.ts";

function shellWord(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (process.platform !== "win32") return `'${word.replaceAll("'", "'\\''")}'`;
  // A backslash before a quote would escape it, as at the end of `".\public\"`.
  return `"${word.replace(/\\+(?="|$)/g, "$&$&").replaceAll('"', '""')}"`;
}

export function staleLines(
  out: string,
  differences: Differences,
  needsUpgrade: boolean,
  { eol }: Options,
  args: string[],
): string[] {
  const lineEndings = new Set(differences.lineEndings);
  const note = (path: string) => (lineEndings.has(path) ? " (line endings only)" : "");
  const command = ["npx", "embed-assets", ...args.filter((it) => it !== "--check").map(shellWord)];
  const lines = [
    `${paint("red", "stale:")} ${printable(out)}`,
    ...(["added", "changed", "removed"] as const).flatMap((kind) =>
      differences[kind].map((path) => `  ${kind.padEnd(8)}${printable(path)}${note(path)}`),
    ),
    ...differences.other.map((cause) => `  ${printable(cause)}`),
  ];
  if (lineEndings.size > 0) {
    const remedy = eol === "lf" ? "Mark" : "Generate and check with --eol lf, or mark";
    lines.push(
      `Git may be converting line endings. ${remedy} the assets "-text" in .gitattributes.`,
    );
  }
  if (needsUpgrade) return lines;
  const first = args.includes("--check") ? "" : 'remove "check" from the config and ';
  return [...lines, `To fix it, ${first}run: ${printable(command.join(" "))}`];
}
