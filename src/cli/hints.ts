// The lines of a summary that point to a better choice of options.
import { chooseForm } from "../forms/choose.ts";
import { filesystemForm } from "../forms/filesystem/write.ts";
import { SMALL_FILE_BYTES } from "../forms/solid/grouping.ts";
import type { FileReport, Report } from "../generator/options/report.ts";
import type { Options } from "../generator/options/types.ts";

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

/** Whether these files' records and base64 make up most of a module. */
function areMostOf(files: FileReport[], { outputBytes }: Report): boolean {
  return (
    files.reduce((sum, it) => sum + (it.storedSize * 4) / 3 + RECORD_BYTES, 0) > outputBytes / 2
  );
}

function solidHint(report: Report): string[] {
  const small = report.files.filter(({ size }) => size < SMALL_FILE_BYTES);
  const applies = small.length >= MANY_FILES && areMostOf(small, report);
  return applies ? ["Most of the module is small files. --solid compresses those together."] : [];
}

/** Follows the sizes in the headline, when a module is larger than its few files. */
export function runtimeNote(report: Report, options: Options): string[] {
  if (chooseForm(options).storage !== "payloads") return [];
  if (report.outputBytes <= report.inputBytes || areMostOf(report.files, report)) return [];
  const remedy = options.http || options.node ? "" : " --plain writes only the contents.";
  return [`The rest is the filesystem's runtime, which does not grow.${remedy}`];
}

export function hints(report: Report, options: Options, ms: number): string[] {
  return [
    ...(chooseForm(options) === filesystemForm ? solidHint(report) : []),
    ...speedHint(report, options, ms),
  ];
}
