import { realLocation } from "../base/disk-paths.ts";
import { quote } from "../base/errors.ts";
import { option } from "../base/option-names.ts";
import { packageTypeOf } from "../format/module-system.ts";
import type { Asset } from "../forms/asset.ts";
import { warnAboutIdleOptions } from "../forms/choose.ts";
import type { Plan } from "./options/plan.ts";

/** Warnings about a module that will be written as asked, but may not do what was meant. */
export function adviseOn({ options, output, recipe }: Plan, assets: Asset[]): string[] {
  const program = assets.find((it) => it.kind === "file" && it.stats.executable);
  const location = realLocation(output.path);
  const advice: [applies: unknown, warning: string][] = [
    [
      output.extension === ".js" && packageTypeOf(location) === "commonjs",
      `${quote(output.path)} is an ES module, in a package whose type is "commonjs". Name it .mjs or .cjs.`,
    ],
    [
      options.node && program && options.mode === undefined,
      `${quote(program?.origin ?? "")} is executable, but its copy from toDirectory will not be. Pass ${option("mode", "preserve")}, or ${option("mode", "fixed")} if that is meant.`,
    ],
    [
      options.brotli && recipe.compressor === "none",
      `${option("brotli", true)} does nothing with ${option("compress", false)}.`,
    ],
  ];
  return [
    ...advice.flatMap(([applies, warning]) => (applies ? [warning] : [])),
    ...warnAboutIdleOptions(options),
  ];
}
