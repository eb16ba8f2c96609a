import { EmbedAssetsError, printable } from "../base/errors.ts";
import { option } from "../base/option-names.ts";
import { formatSize } from "../base/sizes.ts";
import type { Plan } from "./options/plan.ts";
import type { FileReport } from "./options/report.ts";

/** Git hosts warn about larger files. */
const LARGE_MODULE_BYTES = 50e6;

/** A target with a `maxSize` has said how large it means to be. */
export function largeModuleWarnings(
  { sizeRemedy, maxSize }: Plan,
  modules: { size: number }[],
): string[] {
  const largest = modules.reduce((most, { size }) => Math.max(most, size), 0);
  if (largest <= LARGE_MODULE_BYTES || maxSize !== undefined) return [];
  return [
    `a module of ${formatSize(largest)} is past the 50 MB that git hosts warn at. ${sizeRemedy} If that size is intended, set ${option("maxSize")}.`,
  ];
}

export function checkBudget(
  { maxSize: budget, form }: Plan,
  size: number,
  files: FileReport[],
): void {
  if (budget === undefined || size <= budget) return;
  const largest = [...files].sort((a, b) => b.storedSize - a.storedSize).slice(0, 10);
  const lines = [
    `the output would be ${formatSize(size)}, ${formatSize(size - budget)} over ${option("maxSize")} ${formatSize(budget)}. Raise it, or leave files out with ${option("exclude")}. "embed-assets ls --tree" shows a module by folder. The largest, as stored${form.encodedSize ? " before base64" : ""}:`,
    ...largest.map((it) => `${formatSize(it.storedSize).padStart(10)}  ${printable(it.path)}`),
  ];
  throw new EmbedAssetsError("LIMIT", lines.join("\n"));
}
