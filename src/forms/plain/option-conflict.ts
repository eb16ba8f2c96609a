import { option } from "../../base/option-names.ts";
import { toList } from "../../base/validate.ts";
import type { RequestedOptions } from "../form.ts";
import type { ModuleOptions } from "../options.ts";

/** The options that are set, and that mean nothing without a filesystem or compression. */
function pointlessOptions(options: ModuleOptions): string[] {
  const switches = ["http", "node", "split", "dev", "emptyDirs", "brotli"] as const;
  return [
    ...switches.filter((key) => options[key]).map((key) => option(key, true)),
    ...(["level", "compressor"] as const).filter((key) => options[key]).map((key) => option(key)),
    // No flag turns compression on.
    ...(options.compress ? ["`compress: true`"] : []),
    ...(toList(options.store).length > 0 ? [option("store")] : []),
    ...((options.mtime ?? "none") === "none" ? [] : [option("mtime")]),
    ...(options.mode === "preserve" ? [option("mode")] : []),
  ];
}

export function optionConflict({ options }: RequestedOptions): string | undefined {
  const [pointless] = pointlessOptions(options);
  return (
    pointless &&
    `${option("plain", true)} writes only the files' contents, so it cannot go with ${pointless}`
  );
}
