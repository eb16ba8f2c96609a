// Fills a workspace with the module for one target.

import { orNothing } from "../../templates/host.ts";
import { describeContent } from "../base/content.ts";
import { quote } from "../base/errors.ts";
import { checkStoredSizes } from "../base/limits.ts";
import { createPacer } from "../base/waiting.ts";
import { type GeneratedModule, readModule } from "../format/reader.ts";
import { payloadBytes } from "../format/records.ts";
import { remedyForSize } from "./budget.ts";
import { renderDeclarations } from "./emit/api.ts";
import { renderDevModule } from "./emit/dev.ts";
import { createEmitter } from "./emit/module.ts";
import { createPlainEmitter } from "./emit/plain.ts";
import { type Encoded, encode } from "./encode/encode.ts";
import type { Current } from "./explain-stale.ts";
import type { Plan } from "./options/plan.ts";
import type { FileReport } from "./options/report.ts";
import type { Controls } from "./options/types.ts";
import { type Asset, type FileAsset, isFileAsset } from "./scan/assets.ts";
import { contentWarning } from "./scan/file-warnings.ts";
import type { Scan } from "./scan/scan.ts";
import type { Draft } from "./write/draft.ts";
import type { Emitted, Workspace } from "./write/workspace.ts";

interface Notes {
  files: FileReport[];
  /** What `check` compares with the old module. */
  current: Current[];
  warnings: string[];
}

export interface Built extends Notes {
  emitted: Emitted;
}

/** The old output, if it can be read. If not, everything is packed anew. */
function readPrevious({ output }: Plan): GeneratedModule | undefined {
  return output.path === "-" ? undefined : orNothing(() => readModule(output.path));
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

function note({ files, current, warnings }: Notes, encoded: Encoded): void {
  const { asset, entry, suspicion } = encoded;
  if (asset.kind === "file") files.push(reportFile(encoded));
  current.push({ asset, entry });
  if (suspicion) warnings.push(`${quote(asset.origin)} ${suspicion}`);
}

async function buildEmbedded(
  plan: Plan,
  assets: Asset[],
  workspace: Workspace,
  controls: Controls,
): Promise<Built> {
  const isStored = (it: FileAsset) => it.stored || plan.recipe.compressor === "none";
  const storedSizes = assets
    .filter(isFileAsset)
    .flatMap((it) => (isStored(it) ? it.stats.size : []));
  if (!plan.options.split)
    checkStoredSizes(plan.output.path, storedSizes, remedyForSize(plan.options));

  const emitter = createEmitter(plan, workspace.open);
  const notes: Notes = { files: [], current: [], warnings: [] };
  const previous = readPrevious(plan);
  try {
    await encode(assets, plan.recipe, previous, controls, (encoded) => {
      emitter.add(encoded);
      note(notes, encoded);
    });
  } finally {
    previous?.close();
  }
  return { emitted: emitter.finish(), ...notes };
}

function buildDev(plan: Plan, found: Scan, assets: FileAsset[], workspace: Workspace): Built {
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

async function buildPlain(
  plan: Plan,
  assets: FileAsset[],
  workspace: Workspace,
  declarations: Draft | undefined,
  { onProgress }: Controls,
): Promise<Built> {
  const module = workspace.open(plan.output.path);
  const emitter = createPlainEmitter(plan, assets, module, declarations);
  const built: Built = { emitted: { module, parts: [] }, files: [], current: [], warnings: [] };
  const totalBytes = assets.reduce((sum, it) => sum + it.stats.size, 0);
  const pause = createPacer();
  let doneBytes = 0;
  for (const asset of assets) {
    const data = asset.read();
    const entry = describeContent(asset.path, data);
    emitter.add(asset.path, data);
    note(built, {
      asset,
      entry,
      payload: { data, isGzip: false, seal: "" },
      suspicion: contentWarning(data),
    });
    doneBytes += asset.stats.size;
    onProgress?.({ doneBytes, totalBytes });
    await pause();
  }
  emitter.finish();
  return built;
}

async function build(
  plan: Plan,
  found: Scan,
  workspace: Workspace,
  controls: Controls,
): Promise<Built> {
  const { declarationPath } = plan.output;
  const declarations = declarationPath ? workspace.open(declarationPath) : undefined;
  const files = found.assets.filter(isFileAsset);
  if (plan.options.plain) return buildPlain(plan, files, workspace, declarations, controls);
  declarations?.write([
    renderDeclarations(
      plan,
      files.map(({ path }) => path),
    ),
  ]);
  return plan.options.dev
    ? buildDev(plan, found, files, workspace)
    : buildEmbedded(plan, found.assets, workspace, controls);
}

export async function fillWorkspace(
  plan: Plan,
  found: Scan,
  workspace: Workspace,
  controls: Controls,
): Promise<Built> {
  const built = await build(plan, found, workspace, controls);
  for (const draft of workspace.drafts) draft.end();
  return built;
}
