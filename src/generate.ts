import { type Current, explainStale } from "./check.ts";
import { adviseOn } from "./emit/advice.ts";
import { renderDeclarations } from "./emit/api.ts";
import { renderDevModule } from "./emit/dev.ts";
import { createEmitter, type Emitted } from "./emit/module.ts";
import { type Encoded, encode } from "./encode/encode.ts";
import { EmbedAssetsError } from "./errors.ts";
import { type GeneratedModule, readModule } from "./format/reader.ts";
import { checkBudget, checkStoredSizes, largeModuleWarnings } from "./limits.ts";
import { type Plan, planTargets, toList } from "./options/plan.ts";
import type { Controls, Options } from "./options/types.ts";
import type { FileReport, Report } from "./report.ts";
import { type Asset, type FileAsset, isFileAsset } from "./scan/assets.ts";
import { applyHooks } from "./scan/hooks.ts";
import { type Scan, scan } from "./scan/scan.ts";
import { Workspace } from "./write/workspace.ts";

interface Built {
  emitted: Emitted;
  files: FileReport[];
  current: Current[];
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
    storedSize: (payload?.data.length ?? 0) + (payload?.brotli?.length ?? 0),
    encoding: entry.gzipSize ? "gzip" : "identity",
    ...(entry.type && { contentType: entry.type }),
    ...(entry.sha256 && { sha256: entry.sha256 }),
    ...(duplicateOf && { duplicateOf }),
    reused,
  };
}

async function buildEmbedded(
  plan: Plan,
  assets: Asset[],
  workspace: Workspace,
  controls: Controls,
): Promise<Built> {
  if (!plan.options.split) {
    const stored = assets
      .filter(isFileAsset)
      .filter((it) => it.stored || plan.recipe.compressor === "none");
    checkStoredSizes(
      plan.output.path,
      stored.map((it) => it.stats.size),
    );
  }
  const emitter = createEmitter(plan, workspace.open);
  const files: FileReport[] = [];
  const current: Current[] = [];
  const previous = readPrevious(plan);
  try {
    for await (const encoded of encode(assets, plan.recipe, previous, controls)) {
      emitter.add(encoded);
      if (encoded.asset.kind === "file") files.push(reportFile(encoded));
      if (plan.options.check) current.push({ asset: encoded.asset, entry: encoded.entry });
    }
  } finally {
    previous?.close();
  }
  return { emitted: emitter.finish(), files, current };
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
  return { emitted: { module, parts: [] }, files, current: [] };
}

async function conclude(
  plan: Plan,
  { emitted, current }: Built,
  workspace: Workspace,
  controls: Controls,
): Promise<Pick<Report, "status" | "differences">> {
  if (plan.options.dryRun) return { status: "dry-run" };
  if (plan.options.check) {
    const changed = workspace.drafts.filter((draft) => draft.isChanged).map(({ path }) => path);
    const stale = [...changed, ...workspace.staleParts()];
    if (stale.length === 0) return { status: "current" };
    return { status: "stale", differences: explainStale(plan, current, stale) };
  }
  if (plan.output.path !== "-")
    return { status: workspace.publish(emitted) ? "written" : "unchanged" };
  await workspace.print(emitted, controls.write);
  return { status: "written" };
}

async function runPlan(plan: Plan, controls: Controls): Promise<Report> {
  const { options, output } = plan;
  if (output.path === "-" && !controls.write) {
    const message = 'out "-" needs somewhere to go. Pass a write function in the second argument.';
    throw new EmbedAssetsError("OPTION", message);
  }
  const found = scan(plan, controls.onProgress);
  const assets = await applyHooks(found.assets, options);
  const fileAssets = assets.filter(isFileAsset);
  const workspace = new Workspace(plan);
  try {
    if (output.declarationPath) {
      const paths = fileAssets.map(({ path }) => path);
      workspace.open(output.declarationPath).write([renderDeclarations(plan, paths)]);
    }
    const built = options.dev
      ? buildDev(plan, found, fileAssets, workspace)
      : await buildEmbedded(plan, assets, workspace, controls);
    for (const draft of workspace.drafts) draft.end();

    const { emitted, files } = built;
    const modules = [emitted.module, ...emitted.parts.map(({ draft }) => draft)];
    const outputBytes = modules.reduce((sum, { size }) => sum + size, 0);
    checkBudget(plan.maxSize, outputBytes, files);
    return {
      out: output.path,
      ...(await conclude(plan, built, workspace, controls)),
      files,
      inputBytes: files.reduce((sum, { size }) => sum + size, 0),
      outputBytes,
      skipped: found.skipped,
      warnings: [
        ...found.warnings,
        ...adviseOn(plan),
        ...largeModuleWarnings(modules, options.split),
      ],
    };
  } finally {
    workspace.dispose();
  }
}

/**
 * Writes a module, or one for each target of an array, and resolves to what was done. Relative
 * paths start at the working directory. It rejects with an `EmbedAssetsError`, and never prints.
 */
export function generate(options: Options, controls?: Controls): Promise<Report>;
export function generate(targets: readonly Options[], controls?: Controls): Promise<Report[]>;
export async function generate(
  config: Options | readonly Options[],
  controls: Controls = {},
): Promise<Report | Report[]> {
  const reports: Report[] = [];
  for (const plan of planTargets(toList(config ?? {}))) reports.push(await runPlan(plan, controls));
  return Array.isArray(config) ? reports : (reports[0] as Report);
}
