import path from "node:path";
import { absolutePath, realLocation } from "../../base/disk-paths.ts";
import { literal } from "../../format/escape.ts";
import { renderHeader } from "../../format/header.ts";
import { guarded } from "../../format/layout.ts";
import { needsUnchecking } from "../../format/output.ts";
import type { DevSettings } from "../../fs/live.ts";
import type { Plan } from "../options/plan.ts";
import type { Scan } from "../scan/scan.ts";
import { renderApi } from "./api.ts";

/** A module with the usual exports, which reads its inputs from disk on each call. */
export function renderDevModule(plan: Plan, sources: Scan["sources"], paths: string[]): string {
  const { output, rules } = plan;
  const home = path.dirname(realLocation(output.path));
  const relative = (to: string) => {
    // The last name stays unresolved, so that an input that is a link can be pointed elsewhere.
    const { dir, base } = path.parse(absolutePath(to));
    return path.relative(home, path.join(realLocation(dir), base)).replaceAll(path.sep, "/") || ".";
  };
  const settings: DevSettings = {
    inputs: sources.flatMap(({ locator, at }) =>
      locator.dir ? [{ ...locator, dir: relative(locator.dir), at }] : [],
    ),
    rules: { ...rules, own: rules.own.map(relative) },
    compress: plan.recipe.compressor !== "none",
    ...(plan.options.allowEmpty && { allowEmpty: true }),
  };
  const prelude = {
    ".cjs": ['const { fromDevModule } = require("embed-assets/fs");'],
    ".cts": [
      'import { fromDevModule } from "embed-assets/fs";',
      "declare const __filename: string;",
    ],
  }[output.extension] ?? ['import { fromDevModule } from "embed-assets/fs";'];
  const self = output.commonjs ? "__filename" : "import.meta.url";
  const call = `fromDevModule(${self}, ${literal(settings)})`;
  return (
    renderHeader("dev", { isUnchecked: needsUnchecking(output) }) +
    prelude.map(guarded).join("") +
    renderApi(plan, paths, [], call)
  );
}
