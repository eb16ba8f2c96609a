// Fills a workspace with the module for one target.

import { quote } from "../base/errors.ts";
import { checkStoredSizes } from "../base/limits.ts";
import { type GeneratedModule, readModule } from "../format/reader.ts";
import { payloadBytes } from "../format/records.ts";
import { renderDevModule } from "./emit/dev.ts";
import { createEmitter } from "./emit/module.ts";
import { type Encoded, encode } from "./encode/encode.ts";
import type { Current } from "./explain-stale.ts";
import type { Plan } from "./options/plan.ts";
import type { FileReport } from "./options/report.ts";
import type { Controls } from "./options/types.ts";
import { type Asset, type FileAsset, isFileAsset } from "./scan/assets.ts";
import type { Scan } from "./scan/scan.ts";
import type { Emitted, Workspace } from "./write/workspace.ts";

export interface Built {
  emitted: Emitted;
  files: FileReport[];
  /** Kept only under `check`. */
  current: Current[];
  warnings: string[];
}

/** The old output, if it can be read. If not, everything is packed anew. */
function readPrevious({ output }: Plan): GeneratedModule | undefined {
  try {
    return output.path === "-" ? undefined : readModule(output.path);
  } catch {
    return undefined;
  }
}

function reportFile({ asset, entry, payload, duplicateOf, reused = false }: Encoded): FileReport {
  return {
    path: asset.path,
    source: asset.origin,
    size: entry.size,
    storedSize: payload ? payloadBytes(payload) : 0,
    encoding: entry.gzipSize ? "gzip" : "identity",
    ...(entry.type && { contentType: entry.type }),
    ...(entry.sha256 && { sha256: entry.sha256 }),
    ...(duplicateOf && { duplicateOf }),
    reused,
  };
}

export async function buildEmbedded(
  plan: Plan,
  assets: Asset[],
  workspace: Workspace,
  controls: Controls,
): Promise<Built> {
  const isStored = (it: FileAsset) => it.stored || plan.recipe.compressor === "none";
  const storedSizes = assets
    .filter(isFileAsset)
    .flatMap((it) => (isStored(it) ? it.stats.size : []));
  if (!plan.options.split) checkStoredSizes(plan.output.path, storedSizes);

  const emitter = createEmitter(plan, workspace.open);
  const files: FileReport[] = [];
  const current: Current[] = [];
  const warnings: string[] = [];
  const previous = readPrevious(plan);
  try {
    for await (const encoded of encode(assets, plan.recipe, previous, controls)) {
      emitter.add(encoded);
      if (encoded.asset.kind === "file") files.push(reportFile(encoded));
      if (plan.options.check) current.push({ asset: encoded.asset, entry: encoded.entry });
      if (encoded.isGenerated) {
        warnings.push(
          `${quote(encoded.asset.origin)} is itself an output of embed-assets. --exclude it if it is not meant.`,
        );
      }
    }
  } finally {
    previous?.close();
  }
  return { emitted: emitter.finish(), files, current, warnings };
}

export function buildDev(
  plan: Plan,
  found: Scan,
  assets: FileAsset[],
  workspace: Workspace,
): Built {
  const module = workspace.open(plan.output.path);
  const paths = assets.map(({ path }) => path);
  module.write([renderDevModule(plan, found.sources, paths)]);
  const files = assets.map(({ path, origin, stats }): FileReport => {
    return {
      path,
      source: origin,
      size: stats.size,
      storedSize: 0,
      encoding: "live",
      reused: false,
    };
  });
  return { emitted: { module, parts: [] }, files, current: [], warnings: [] };
}
