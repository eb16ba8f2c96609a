// The lines of a summary that point to a better choice of options.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { tryOrUndefined } from "../../templates/host.ts";
import { count, formatSize } from "../base/sizes.ts";
import { isFileSystem, toList } from "../base/validate.ts";
import { base64Size } from "../format/payload.ts";
import { chooseForm, findOptionConflict } from "../forms/choose.ts";
import { filesystemForm } from "../forms/filesystem/write.ts";
import type { Form } from "../forms/form.ts";
import { groupIntoBlocks, SMALL_FILE_BYTES } from "../forms/solid/grouping.ts";
import { solidForm } from "../forms/solid/write.ts";
import type { FileReport, Report } from "../generator/options/report.ts";
import type { Options } from "../generator/options/types.ts";

/** One target's run, among those of a command. */
export interface Occasion {
  ms: number;
  /** The hints that the command has shown already, and shows only once. */
  shown: Set<"speed">;
}

/** Whether `more` can be added to the options of a run. A hint never suggests what cannot. */
export function allows(options: Options, more: Options): boolean {
  return !findOptionConflict({
    options: { ...options, ...more },
    hasHooks: false,
    hasFileSystemInput: false,
  });
}

/** Suggests libdeflate after a run that spent seconds in the default compressor. */
function speedHint(
  { files }: Report,
  { compressor, brotli }: Options,
  { ms, shown }: Occasion,
): string[] {
  const bytesOf = (list: FileReport[]) => sumOf(list, ({ size }) => size);
  const packed = files.filter((it) => it.encoding === "gzip" && !it.reused);
  const applies = ms >= 2000 && !compressor && !brotli && bytesOf(packed) > bytesOf(files) / 2;
  if (!applies || shown.has("speed")) return [];
  shown.add("speed");
  return ["--compressor libdeflate is faster, and as reproducible."];
}

/** What a file's record adds to a default module, beside its payload. */
const RECORD_BYTES = 200;
const MANY_FILES = 50;

const sumOf = <T>(list: T[], amount: (item: T) => number) =>
  list.reduce((sum, it) => sum + amount(it), 0);

/** What these files' records and payloads add to the output. */
const sizeInOutput = (files: FileReport[], { encodedSize }: Form) =>
  sumOf(files, (it) => (encodedSize?.(it.storedSize) ?? it.storedSize) + RECORD_BYTES);

const areMostOf = (files: FileReport[], { outputBytes }: Report, form: Form) =>
  sizeInOutput(files, form) > outputBytes / 2;

/** How many blocks are really compressed to estimate what `--solid` would save. */
const SAMPLE_BLOCKS = 3;
/** What `--solid` adds to a module: for each file, and for the code that reads blocks. */
const [LISTING_BYTES, BLOCK_RUNTIME_BYTES] = [40, 9000];

/** The bytes that `--solid` would save on `small`. It can be negative, since it stores every copy. */
function estimateSolidSaving(small: FileReport[], { files }: Report): number {
  const storedSizes = new Map(files.map((it) => [it.path, it.storedSize]));
  const sizeAlone = (list: FileReport[]) =>
    sumOf(list, (it) => storedSizes.get(it.duplicateOf ?? it.path) ?? 0);
  const blocks = [...groupIntoBlocks(small)];
  const sample = blocks.filter((_, i) => i % Math.ceil(blocks.length / SAMPLE_BLOCKS) === 0);
  const sizeTogether = sumOf(
    sample,
    (block) => gzipSync(Buffer.concat(block.map((it) => readFileSync(it.source)))).length,
  );
  const solidBytes = (sizeAlone(small) * sizeTogether) / (sizeAlone(sample.flat()) || 1);
  return (
    sizeInOutput(small, filesystemForm) -
    base64Size(solidBytes) -
    small.length * LISTING_BYTES -
    BLOCK_RUNTIME_BYTES
  );
}

/** Suggests `--solid` where it saves a fifth, and gives up nothing that the options ask for. */
function solidHint(report: Report, options: Options): string[] {
  const { http, brotli, compress, noCompress, store, transform, input, mount } = options;
  const isOnDisk =
    !transform && ![...toList(input), ...Object.values(mount ?? {})].some(isFileSystem);
  if (http || brotli || compress === false || noCompress || store || !isOnDisk) return [];
  const small = report.files.filter(({ size }) => size < SMALL_FILE_BYTES);
  if (small.length < MANY_FILES || !areMostOf(small, report, filesystemForm)) return [];
  const saving = tryOrUndefined(() => estimateSolidSaving(small, report)) ?? 0;
  return saving < report.outputBytes / 5
    ? []
    : [
        `Most of the module is small files. --solid compresses those together, and would save about ${formatSize(saving)}.`,
      ];
}

/** Says what `--solid` gives up, where the options show that the files are to be served. */
function solidNote({ files }: Report, { http, brotli }: Options): string[] {
  const inBlocks = files.filter(({ size }) => size < SMALL_FILE_BYTES).length;
  if (inBlocks === 0 || !(http || brotli)) return [];
  return [
    `With --solid, files under 32 kB have no gzip or brotli of their own, so they are served uncompressed: ${count(inBlocks, "file")} here.`,
  ];
}

/** Follows the sizes in the headline, when a module is larger than its few files. */
export function runtimeNote(report: Report, options: Options, isFirst: boolean): string[] {
  const form = chooseForm(options);
  if (form.storage !== "payloads") return [];
  if (report.outputBytes <= report.inputBytes || areMostOf(report.files, report, form)) return [];
  const kilobytes = Math.floor((report.outputBytes - sizeInOutput(report.files, form)) / 1000);
  const offersPlain = isFirst && allows(options, { plain: true });
  return [
    `About ${kilobytes} kB of that is runtime code, which does not grow.`,
    ...(offersPlain ? ["--plain writes only the contents."] : []),
  ];
}

/** Another form is suggested only for a module that `isFirst` written, and not on every rebuild. */
export function hints(
  report: Report,
  options: Options,
  occasion: Occasion,
  isFirst: boolean,
): string[] {
  return [
    ...(isFirst && chooseForm(options) === filesystemForm ? solidHint(report, options) : []),
    ...(chooseForm(options) === solidForm ? solidNote(report, options) : []),
    ...speedHint(report, options, occasion),
  ];
}
