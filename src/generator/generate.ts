// A run has four steps: scan the inputs, read their contents, let a form write them, and publish.
import { existsSync } from "node:fs";
import { EmbedAssetsError } from "../base/errors.ts";
import { checkNodeVersion } from "../base/host.ts";
import { checkModuleSize } from "../base/limits.ts";
import { toList } from "../base/validate.ts";
import { nextTurn } from "../base/waiting.ts";
import { isFileAsset } from "../forms/asset.ts";
import type { Written } from "../forms/form.ts";
import { adviseOn } from "./advice.ts";
import { checkBudget, largeModuleWarnings } from "./budget.ts";
import { withContents } from "./contents/contents.ts";
import { ChangedFile } from "./contents/table.ts";
import { explainStale } from "./explain-stale.ts";
import { type Plan, planTargets } from "./options/plan.ts";
import { type Report, reportFiles, withOptionNames } from "./options/report.ts";
import type { Config, Controls, Options } from "./options/types.ts";
import { checkControls } from "./options/validate.ts";
import { type OtherRelease, otherRelease } from "./other-release.ts";
import { Workspace } from "./publish/workspace.ts";
import { refuseWarnings } from "./refuse-warnings.ts";
import { warnAboutLoadedDots } from "./scan/dot-warnings.ts";
import { noteConvertedBatchFiles, type Remarks, toRemarks } from "./scan/file-warnings.ts";
import { applyHooks, withContent } from "./scan/hooks.ts";
import { type Scan, scan } from "./scan/scan.ts";

/** What to embed for one target. Nothing has been written yet. */
export interface ScannedTarget extends Scan {
  plan: Plan;
}

export interface Result extends Pick<Remarks, "notes"> {
  report: Report;
  /** There was no module at the output's path before this run. */
  isFirst: boolean;
  /** A newer release wrote the module, so generating it again is no remedy for a stale one. */
  needsUpgrade: boolean;
}

/** The scan step, with the hooks. It writes nothing, so there is nothing to clean up after it. */
export async function scanTarget(plan: Plan, controls: Controls): Promise<ScannedTarget> {
  if (plan.output.path === "-" && !controls.write) {
    const message = 'out "-" needs somewhere to go. Pass a write function in the second argument.';
    throw new EmbedAssetsError("OPTION", message);
  }
  const found = scan(plan, controls.onProgress);
  const assets = await applyHooks(found.assets, plan.options);
  const onDots = await warnAboutLoadedDots(assets, found.skippedDots, plan);
  const notes = [
    ...found.notes,
    ...noteConvertedBatchFiles(found.assets.filter(isFileAsset), plan.rules),
  ];
  return { ...found, plan, assets, notes, warnings: [...found.warnings, ...onDots] };
}

/** Reads the files, and has the plan's form write their module as drafts. */
async function write(
  { plan, assets, sources }: ScannedTarget,
  workspace: Workspace,
  controls: Controls,
): Promise<Written & Remarks> {
  const { form } = plan;
  const files = form.storage === "none" ? [] : assets.filter(isFileAsset);
  checkModuleSize(plan.output.path, form.leastSize?.(plan, files) ?? 0, plan.sizeRemedy);
  return withContents(plan, files, controls, async (contents, findings) => {
    const written = await form.write({
      target: plan,
      assets,
      sources,
      contents,
      open: workspace.open,
    });
    for (const draft of workspace.drafts) draft.end();
    const { warnings, notes } = toRemarks(findings, plan.rules);
    return { ...written, notes, warnings: [...warnings, ...(written.warnings ?? [])] };
  });
}

/** Replaces, prints or only compares the output. It gives nothing when another run overtook this one. */
async function publish(
  plan: Plan,
  written: Written,
  workspace: Workspace,
  writtenBy: OtherRelease | undefined,
  controls: Controls,
): Promise<Pick<Report, "status" | "differences"> | undefined> {
  // A Ctrl-C during the work so far is only heard between turns, and should come before any rename.
  await nextTurn();
  if (plan.options.dryRun) return { status: "dry-run" };
  if (plan.options.check) {
    const stale = workspace.staleFiles();
    if (stale.length === 0) return { status: "current" };
    const differences = explainStale(plan, written.placements, stale, writtenBy);
    return { status: "stale", differences };
  }
  if (plan.output.path === "-") {
    await workspace.print(written, controls.write);
    return { status: "written" };
  }
  const status = await workspace.publish(written);
  return status === "overtaken" ? undefined : { status };
}

async function tryToWriteTarget(
  found: ScannedTarget,
  controls: Controls,
): Promise<Result | undefined> {
  const { plan } = found;
  const workspace = new Workspace(plan);
  try {
    const written = await write(found, workspace, controls);
    const files = reportFiles(written.placements, plan.form);
    const { assetDrafts } = workspace;
    const outputBytes = assetDrafts.reduce((sum, { size }) => sum + size, 0);
    checkBudget(plan, outputBytes, files);
    const warnings = [
      ...new Set([
        ...found.warnings,
        ...written.warnings,
        ...adviseOn(plan, found.assets),
        ...largeModuleWarnings(
          plan,
          assetDrafts.filter((it) => it.isText),
        ),
      ]),
    ];
    refuseWarnings(plan, warnings);
    const isFirst = !existsSync(plan.output.path);
    const writtenBy = otherRelease(plan.output);
    const outcome = await publish(plan, written, workspace, writtenBy, controls);
    if (!outcome) return undefined;
    const report = {
      out: plan.output.path,
      ...outcome,
      files,
      inputBytes: files.reduce((sum, { size }) => sum + size, 0),
      outputBytes,
      skipped: found.skipped,
      warnings,
    };
    const notes = [...new Set([...found.notes, ...written.notes])];
    if (writtenBy?.isNewer && outcome.status === "written")
      notes.push(`This downgrades the module, which was ${writtenBy.description}.`);
    return { report, notes, isFirst, needsUpgrade: writtenBy?.isNewer ?? false };
  } finally {
    workspace.dispose();
  }
}

/**
 * Reads the scanned files, writes their module and publishes it. Temporary files exist meanwhile.
 * It starts again if another run replaces the output first, or if a file changes between two
 * reads. That file is then held in memory.
 */
export async function writeTarget(found: ScannedTarget, controls: Controls): Promise<Result> {
  for (let { assets } = found; ; ) {
    try {
      const result = await tryToWriteTarget({ ...found, assets }, controls);
      if (result) return result;
    } catch (error) {
      if (!(error instanceof ChangedFile)) throw error;
      const { file } = error;
      assets = assets.map((it) => (it === file ? withContent(file, file.read()) : it));
    }
  }
}

/** Generates one target, for a caller whose options are keys. */
export async function runPlan(plan: Plan, controls: Controls = {}): Promise<Result> {
  const result = await writeTarget(await scanTarget(plan, controls), controls);
  return { ...result, report: withOptionNames(result.report) };
}

/** Checks the targets that a program has passed, and the Node that it runs on. */
export function planConfig(config: Config): Plan[] {
  checkNodeVersion();
  return planTargets(toList(config ?? {}));
}

/**
 * Writes a module, or one for each target of an array, and resolves to what was done. Relative
 * paths start at the working directory. It rejects with an `EmbedAssetsError`, and never prints.
 *
 * @example
 * const report = await generate({ input: "public", out: "src/assets.gen.ts", http: true });
 * console.log(report.status, report.files.length);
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
  for (const plan of planConfig(config)) reports.push((await runPlan(plan, checked)).report);
  return Array.isArray(config) ? reports : (reports[0] as Report);
}
