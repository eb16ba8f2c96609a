import { insertOptionNames } from "../../base/option-names.ts";
import type { Form, Placement } from "../../forms/form.ts";
import type { IgnoredBy } from "../../select/gitignore.ts";
import type { SkipReason } from "../../select/selector.ts";

/** What `generate` resolves to, and `--json` prints. */
export interface Report {
  out: string;
  /** `current` and `stale` are the outcomes of `check`. */
  status: "written" | "unchanged" | "dry-run" | "current" | "stale";
  files: FileReport[];
  /** The sum of the files' sizes. */
  inputBytes: number;
  /** The size of the module, with its parts or its sidecar. */
  outputBytes: number;
  skipped: Skipped[];
  warnings: string[];
  /** Why the output is stale. */
  differences?: Differences;
}

export interface FileReport {
  /** The path in the generated filesystem. */
  path: string;
  /** Where the file was read from. */
  source: string;
  size: number;
  /** The payload bytes that it adds, before base64: 0 for a duplicate, and under `dev`. */
  storedSize: number;
  /** `live` under `dev`, which reads no content and so has no type or hash to report. */
  encoding: "gzip" | "identity" | "live";
  contentType?: string;
  sha256?: string;
  /** The earlier file whose payload this one shares. */
  duplicateOf?: string;
  /** The payload was kept from the old output. */
  reused: boolean;
}

/** A skipped directory stands for everything in it. */
export interface Skipped extends IgnoredBy {
  path: string;
  /** It is `excluded` also for a path that git ignores, which then has an `ignoreRule`. */
  reason: SkipReason;
}

/** The reason to show for a skipped path. The public `SkipReason` cannot grow without breaking types. */
export function reasonOf({ reason, ignoreRule }: Skipped): SkipReason | "gitignored" {
  return ignoreRule ? "gitignored" : reason;
}

export interface Differences {
  added: string[];
  changed: string[];
  removed: string[];
  /** Those of `changed` that differ only in their line endings. */
  lineEndings: string[];
  /** Causes other than assets, as sentences. */
  other: string[];
}

export interface Progress {
  doneBytes: number;
  /** Grows while the inputs are being scanned. */
  totalBytes: number;
}

export function reportFiles(placements: Placement[], { storage }: Form): FileReport[] {
  return placements
    .filter(({ asset }) => asset.kind === "file")
    .map(({ asset, entry, storedSize, duplicateOf, reused }) => ({
      path: asset.path,
      source: asset.origin,
      size: entry.size,
      storedSize,
      encoding: storage === "none" ? "live" : entry.gzipSize ? "gzip" : "identity",
      ...(entry.type && { contentType: entry.type }),
      ...(entry.sha256 && { sha256: entry.sha256 }),
      ...(duplicateOf && { duplicateOf }),
      reused,
    }));
}

/** The report with a name for each option that its sentences mark: by default, its key. */
export function withOptionNames(report: Report, isConfigKey?: (key: string) => boolean): Report {
  const nameAll = (sentences: string[]) =>
    sentences.map((it) => insertOptionNames(it, isConfigKey));
  const { warnings, differences } = report;
  return {
    ...report,
    warnings: nameAll(warnings),
    ...(differences && { differences: { ...differences, other: nameAll(differences.other) } }),
  };
}
