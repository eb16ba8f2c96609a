import { EmbedAssetsError } from "../base/errors.ts";
import { checkNodeVersion } from "../base/host.ts";
import { errorWithKeys, inKeys } from "../base/spelling.ts";
import { toList } from "../base/validate.ts";
import { nextTurn } from "../base/waiting.ts";
import { checkBudget, largeModuleWarnings, remedyForSize } from "./budget.ts";
import { adviseOn } from "./emit/advice.ts";
import { explainStale } from "./explain-stale.ts";
import { type Built, fillWorkspace } from "./fill-workspace.ts";
import { type Plan, planTargets } from "./options/plan.ts";
import { type Report, reportWithKeys } from "./options/report.ts";
import type { Config, Controls, Options } from "./options/types.ts";
import { checkControls } from "./options/validate.ts";
import { applyHooks } from "./scan/hooks.ts";
import { type Scan, scan } from "./scan/scan.ts";
import { Workspace } from "./write/workspace.ts";

type Conclusion = Pick<Report, "status" | "differences">;

/** What to embed for one target. Nothing has been written yet. */
export interface Gathered extends Scan {
  plan: Plan;
}

/** Resolves to `undefined` when another run overtook this one. */
async function conclude(
  plan: Plan,
  { emitted, current }: Built,
  workspace: Workspace,
  controls: Controls,
): Promise<Conclusion | undefined> {
  // A Ctrl-C during the work so far is only heard between turns, and should come before any rename.
  await nextTurn();
  if (plan.options.dryRun) return { status: "dry-run" };
  if (plan.options.check) {
    const stale = workspace.staleFiles();
    if (stale.length === 0) return { status: "current" };
    return { status: "stale", differences: explainStale(plan, current, stale) };
  }
  if (plan.output.path === "-") {
    await workspace.print(emitted, controls.write);
    return { status: "written" };
  }
  const status = await workspace.publish(emitted);
  return status === "overtaken" ? undefined : { status };
}

/** The first half of a run: the scan and the hooks. */
export async function gather(plan: Plan, controls: Controls): Promise<Gathered> {
  if (plan.output.path === "-" && !controls.write) {
    const message = 'out "-" needs somewhere to go. Pass a write function in the second argument.';
    throw new EmbedAssetsError("OPTION", message);
  }
  const found = scan(plan, controls.onProgress);
  return { ...found, plan, assets: await applyHooks(found.assets, plan.options) };
}

async function tryToProduce(found: Gathered, controls: Controls): Promise<Report | undefined> {
  const { plan } = found;
  const workspace = new Workspace(plan.output, plan.options, remedyForSize(plan.options));
  try {
    const built = await fillWorkspace(plan, found, workspace, controls);
    const { emitted, files } = built;
    const modules = [emitted.module, ...emitted.parts.map(({ draft }) => draft)];
    const outputBytes = modules.reduce((sum, { size }) => sum + size, 0);
    checkBudget(plan.maxSize, outputBytes, files);
    const conclusion = await conclude(plan, built, workspace, controls);
    if (!conclusion) return undefined;
    const warnings = [
      ...found.warnings,
      ...built.warnings,
      ...adviseOn(plan, found.assets),
      ...largeModuleWarnings(modules, remedyForSize(plan.options)),
    ];
    return {
      out: plan.output.path,
      ...conclusion,
      files,
      inputBytes: files.reduce((sum, { size }) => sum + size, 0),
      outputBytes,
      skipped: found.skipped,
      warnings: [...new Set(warnings)],
    };
  } finally {
    workspace.dispose();
  }
}

/** The second half, which has temporary files. It starts again whenever another run overtakes it. */
export async function produce(found: Gathered, controls: Controls): Promise<Report> {
  return (await tryToProduce(found, controls)) ?? produce(found, controls);
}

/** Generates one target, for a caller whose options are keys. */
export async function runPlan(plan: Plan, controls: Controls = {}): Promise<Report> {
  try {
    return reportWithKeys(await produce(await gather(plan, controls), controls));
  } catch (error) {
    throw errorWithKeys(error);
  }
}

/** Checks the targets of such a caller. */
export function planConfig(config: Config): Plan[] {
  return inKeys(() => {
    checkNodeVersion();
    return planTargets(toList(config ?? {}));
  });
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
  const checked = checkControls(controls);
  const reports: Report[] = [];
  for (const plan of planConfig(config)) reports.push(await runPlan(plan, checked));
  return Array.isArray(config) ? reports : (reports[0] as Report);
}
