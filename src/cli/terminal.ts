import { fstatSync, writeFileSync, writeSync } from "node:fs";
import { tryOrUndefined } from "../../templates/host.ts";
import { EmbedAssetsError, markedMessageOf, messageOf, systemCode } from "../base/errors.ts";
import { insertOptionNames } from "../base/option-names.ts";
import { formatSize } from "../base/sizes.ts";
import type { Progress } from "../generator/options/report.ts";

const colors = { red: 31, yellow: 33 };

function isTerminal(): boolean {
  return Boolean(process.stderr.isTTY) && process.env.TERM !== "dumb";
}

export function paint(color: keyof typeof colors, text: string): string {
  return isTerminal() && !process.env.NO_COLOR ? `\x1b[${colors[color]}m${text}\x1b[0m` : text;
}

/** Messages go to standard error. */
export function say(lines: string[]): void {
  const bytes = Buffer.from(lines.map((line) => `${line}\n`).join(""));
  let written = 0;
  try {
    // Writing to the descriptor spares setting up process.stderr, which only a Windows console needs.
    if (process.platform !== "win32") written = writeSync(2, bytes);
  } catch (error) {
    if (systemCode(error) !== "EAGAIN") return;
  }
  if (written < bytes.length) process.stderr.write(bytes.subarray(written));
}

/** `isConfigKey` tells the options that came from a config file. The rest are named by their flags. */
export function printError(
  error: unknown,
  isConfigKey: (key: string) => boolean = () => false,
): void {
  const message = insertOptionNames(markedMessageOf(error), isConfigKey);
  say([`${paint("red", "error:")} ${message}`]);
}

function outputError(error: unknown): EmbedAssetsError {
  return new EmbedAssetsError("OUTPUT", `cannot write standard output: ${messageOf(error)}.`);
}

/**
 * Writes to standard output if that is a file, and says whether it is. Node's own stream does not
 * notice when a full disk takes only a part of a write.
 */
function printToFile(data: string | Uint8Array): boolean {
  if (!tryOrUndefined(() => fstatSync(1).isFile())) return false;
  try {
    writeFileSync(1, data);
  } catch (error) {
    throw outputError(error);
  }
  return true;
}

/** Results go to standard output. A reader that stops early, as `head` does, is no error. */
export async function printData(data: string | Uint8Array): Promise<void> {
  if (printToFile(data)) return;
  // An error event with no listener would crash. The callback below handles the error.
  if (process.stdout.listenerCount("error") === 0) process.stdout.on("error", () => {});
  const error = await new Promise((resolve) => process.stdout.write(data, resolve));
  if (error && !/^(EPIPE|ERR_STREAM_DESTROYED)$/.test(systemCode(error) ?? ""))
    throw outputError(error);
}

/** Lines up rows. `alignments` has an `l` or an `r` for each column. */
export function tabulate(rows: string[][], alignments: string): string[] {
  const widths = [...alignments].map((_, i) =>
    rows.reduce((widest, row) => Math.max(widest, row[i]?.length ?? 0), 0),
  );
  const pad = (cell: string, i: number) =>
    alignments[i] === "r" ? cell.padStart(widths[i] ?? 0) : cell.padEnd(widths[i] ?? 0);
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}

/** Shows on a terminal only, once a run has taken half a second. */
export function createProgressBar(): { update(progress: Progress): void; clear(): void } {
  let nextDraw = Date.now() + 500;
  let isShown = false;
  return {
    update({ doneBytes, totalBytes }) {
      if (Date.now() < nextDraw || !isTerminal()) return;
      nextDraw = Date.now() + 100;
      isShown = true;
      const bar = "#".repeat(Math.round((24 * doneBytes) / (totalBytes || 1))).padEnd(24, "-");
      const line = `[${bar}] ${formatSize(doneBytes)} of ${formatSize(totalBytes)}`;
      process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    },
    clear() {
      if (isShown) process.stderr.write("\r\x1b[K");
    },
  };
}
