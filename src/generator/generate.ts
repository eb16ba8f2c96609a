import { EmbedAssetsError } from "../base/errors.ts";
import { toList } from "../base/validate.ts";
import { checkBudget, largeModuleWarnings } from "./budget.ts";
import { adviseOn } from "./emit/advice.ts";
import { renderDeclarations } from "./emit/api.ts";
import { explainStale } from "./explain-stale.ts";
import { type Built, buildDev, buildEmbedded } from "./fill-workspace.ts";
import { type Plan, planTargets } from "./options/plan.ts";
import type { Report } from "./options/report.ts";
import type { Config, Controls, Options } from "./options/types.ts";
import { validateControls } from "./options/validate.ts";
import { isFileAsset } from "./scan/assets.ts";
import { applyHooks } from "./scan/hooks.ts";
import { scan } from "./scan/scan.ts";
import { Workspace } from "./write/workspace.ts";

async function conclude(
  plan: Plan,
  { emitted, current }: Built,
  workspace: Workspace,
  controls: Controls,
): Promise<Pick<Report, "status" | "differences">> {
  // A Ctrl-C during the work so far is only heard between turns, and should come before any rename.
  await new Promise((resolve) => setImmediate(resolve));
  if (plan.options.dryRun) return { status: "dry-run" };
  if (plan.options.check) {
    const changed = workspace.drafts.filter((draft) => draft.isChanged).map(({ path }) => path);
    const stale = [...changed, ...workspace.staleParts()];
    if (stale.length === 0) return { status: "current" };
    return { status: "stale", differences: explainStale(plan, current, stale) };
  }
  if (plan.output.path !== "-") {
    return { status: workspace.publish(emitted) ? "written" : "unchanged" };
  }
  await workspace.print(emitted, controls.write);
  return { status: "written" };
}

/** Generates one target. The command line calls this too, to carry on past one that fails. */
export async function runPlan(plan: Plan, controls: Controls): Promise<Report> {
  const { options, output } = plan;
  if (output.path === "-" && !controls.write) {
    const message = 'out "-" needs somewhere to go. Pass a write function in the second argument.';
    throw new EmbedAssetsError("OPTION", message);
  }
  const found = scan(plan, controls.onProgress);
  const assets = await applyHooks(found.assets, options);
  const fileAssets = assets.filter(isFileAsset);
  const workspace = new Workspace(output, options);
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
        ...built.warnings,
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
export function generate(config: Config, controls?: Controls): Promise<Report | Report[]>;
export async function generate(
  config: Config,
  controls: Controls = {},
): Promise<Report | Report[]> {
  validateControls(controls);
  const reports: Report[] = [];
  for (const plan of planTargets(toList(config ?? {}))) reports.push(await runPlan(plan, controls));
  return Array.isArray(config) ? reports : (reports[0] as Report);
}
