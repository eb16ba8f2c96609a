import { EmbedAssetsError, quote } from "../base/errors.ts";
import { option } from "../base/option-names.ts";
import { count } from "../base/sizes.ts";
import type { Plan } from "./options/plan.ts";

/** Throws under `errorOnWarnings`, with a line for each warning. */
export function refuseWarnings({ options, output }: Plan, warnings: string[]): void {
  if (!options.errorOnWarnings || warnings.length === 0) return;
  const lines = [
    `${quote(output.path)} has ${count(warnings.length, "warning")}, and ${option("errorOnWarnings", true)} allows none.`,
    ...warnings.map((it) => `warning: ${it}`),
  ];
  throw new EmbedAssetsError("LIMIT", lines.join("\n"), { path: output.path });
}
