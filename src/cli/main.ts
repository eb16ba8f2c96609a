import { CommanderError } from "commander";
import { EmbedAssetsError, mayBeHeldOpen, printable, printableJson } from "../base/errors.ts";
import { insertOptionNames } from "../base/option-names.ts";
import { toList } from "../base/validate.ts";
import { scanTarget, writeTarget } from "../generator/generate.ts";
import type { Plan } from "../generator/options/plan.ts";
import type { Report } from "../generator/options/report.ts";
import { withOptionNames } from "../generator/options/report.ts";
import type { Config } from "../generator/options/types.ts";
import { isStalledHook } from "../generator/scan/hooks.ts";
import { checkFlags } from "./check-flags.ts";
import type { Occasion } from "./hints.ts";
import { extractModule, listModule } from "./inspect.ts";
import { createProgram, type Flags } from "./program.ts";
import { withCleanUpOnSignals } from "./signals.ts";
import { printReport } from "./summary.ts";
import { resolveTargets } from "./targets.ts";
import { createProgressBar, printData, printError, say } from "./terminal.ts";
import { watch } from "./watch.ts";

/** How the options of a run were given. */
interface Invocation {
  args: string[];
  shownHints: Occasion["shown"];
  /** Whether an option came from the config file. */
  isConfigKey(key: string): boolean;
  /** Called when a target fails on an output that another program may have open. */
  onHeldOpen?: (() => void) | undefined;
}

/** Resolves to `undefined` when the target failed. */
async function runAndPrint(plan: Plan, invocation: Invocation): Promise<Report | undefined> {
  const { args, isConfigKey, onHeldOpen } = invocation;
  const start = Date.now();
  const bar = createProgressBar();
  const controls = { onProgress: plan.options.quiet ? undefined : bar.update, write: printData };
  try {
    const run = async () => {
      const found = await scanTarget(plan, controls);
      return withCleanUpOnSignals(() => writeTarget(found, controls));
    };
    const result = await run().finally(bar.clear);
    const report = withOptionNames(result.report, isConfigKey);
    const notes = result.notes.map((it) => insertOptionNames(it, isConfigKey));
    printReport({ ...result, report, notes }, plan.options, args, {
      ms: Date.now() - start,
      shown: invocation.shownHints,
    });
    return report;
  } catch (error) {
    if (plan.options.watch && isStalledHook(error)) throw error;
    const isOfOutput = error instanceof EmbedAssetsError && error.code === "OUTPUT";
    if (isOfOutput && mayBeHeldOpen(error.cause)) onHeldOpen?.();
    printError(error, isConfigKey);
    return undefined;
  }
}

/** Resolves to the exit status. */
async function runAll(config: Config, plans: Plan[], invocation: Invocation): Promise<number> {
  const reports: (Report | undefined)[] = [];
  for (const plan of plans) reports.push(await runAndPrint(plan, invocation));
  const hasFailed = reports.includes(undefined);
  if (!hasFailed && plans.some(({ options }) => options.json)) {
    await printData(`${printableJson(Array.isArray(config) ? reports : reports[0])}\n`);
  }
  return hasFailed ? 2 : reports.some((it) => it?.status === "stale") ? 1 : 0;
}

async function generateCommand(inputs: string[], flags: Flags, args: string[]): Promise<void> {
  const targets = resolveTargets(inputs, flags);
  const config = await targets.load();
  const asks = (key: "quiet" | "json" | "watch") => toList(config).some((it) => it[key]);
  // Someone who types an input may not know that a config file has a say too.
  if (targets.configFile && inputs.length > 0 && !flags.config && !asks("quiet") && !asks("json")) {
    say([`Using ${printable(targets.configFile)}.`]);
  }
  const shownHints: Occasion["shown"] = new Set();
  const run = (next: Config, onHeldOpen?: () => void) =>
    runAll(next, targets.plan(next), {
      args,
      shownHints,
      isConfigKey: targets.isConfigKey,
      onHeldOpen,
    });
  try {
    process.exitCode = await (asks("watch") ? watch(config, targets, run) : run(config));
  } catch (error) {
    printError(error, targets.isConfigKey);
    process.exitCode = 2;
  }
}

export async function main(args: string[]): Promise<void> {
  // commander cannot wait for a write, so its text is printed once it has finished.
  const texts: string[] = [];
  const program = createProgram({
    generate: (inputs, flags) => generateCommand(inputs, flags, args),
    list: listModule,
    extract: extractModule,
    showText: (text) => texts.push(text),
  });
  try {
    checkFlags(program, args);
    await program.parseAsync(args, { from: "user" }).finally(async () => {
      if (texts.length > 0) await printData(texts.join(""));
    });
  } catch (error) {
    const isFromCommander = error instanceof CommanderError;
    if (!isFromCommander) printError(error);
    process.exitCode = isFromCommander && error.exitCode === 0 ? 0 : 2;
  }
}
