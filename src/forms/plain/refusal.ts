import { flagOf } from "../../base/spelling.ts";
import { toList } from "../../base/validate.ts";
import type { Request } from "../form.ts";
import type { ModuleOptions } from "../options.ts";

/** The flags that are set and mean nothing without a filesystem or compression. */
function pointlessOptions(options: ModuleOptions): string[] {
  const keys = [
    "http",
    "node",
    "split",
    "dev",
    "emptyDirs",
    "brotli",
    "level",
    "compressor",
    "compress",
  ] as const;
  return [
    ...keys.filter((key) => options[key]),
    ...(toList(options.store).length > 0 ? ["store"] : []),
    ...((options.mtime ?? "none") === "none" ? [] : ["mtime"]),
    ...(options.mode === "preserve" ? ["mode"] : []),
  ].map((key) => (key === "compress" ? "`compress: true`" : flagOf(key)));
}

export function refusal({ options }: Request): string | undefined {
  const [pointless] = pointlessOptions(options);
  return pointless && `--plain writes only the files' contents, so it cannot go with ${pointless}`;
}
