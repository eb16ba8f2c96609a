import { CommanderError } from "commander";
import { printable } from "../base/errors.ts";
import { removeAllTemporaries } from "../base/temporary.ts";
import { toList } from "../base/validate.ts";
import { runPlan } from "../generator/generate.ts";
import { type Plan, planTargets } from "../generator/options/plan.ts";
import type { Progress, Report } from "../generator/options/report.ts";
import type { Config } from "../generator/options/types.ts";
import { extractModule, listModule } from "./inspect.ts";
import { createProgram, type Flags } from "./program.ts";
import { printReport } from "./summary.ts";
import { resolveTargets } from "./targets.ts";
import { createProgressBar, printData, printError, say } from "./terminal.ts";
import { watch } from "./watch.ts";

/** Resolves to `undefined` when the target failed. */
async function runAndPrint(plan: Plan, args: string[]): Promise<Report | undefined> {
  const bar = createProgressBar();
  const onProgress = (progress: Progress) => {
    if (!plan.options.quiet) bar.update(progress);
  };
  try {
    const report = await runPlan(plan, { onProgress, write: printData }).finally(bar.clear);
    printReport(report, plan.options, args);
    return report;
  } catch (error) {
    printError(error);
    return undefined;
  }
}

/** Resolves to the exit status. */
async function runAll(config: Config, args: string[]): Promise<number> {
  const plans = planTargets(toList(config));
  const reports: (Report | undefined)[] = [];
  for (const plan of plans) reports.push(await runAndPrint(plan, args));
  const hasFailed = reports.includes(undefined);
  if (!hasFailed && plans.some(({ options }) => options.json)) {
    await printData(`${JSON.stringify(Array.isArray(config) ? reports : reports[0])}\n`);
  }
  return hasFailed ? 2 : reports.some((it) => it?.status === "stale") ? 1 : 0;
}

function cleanUpOnSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.once(signal, () => {
      removeAllTemporaries();
      // With the handler gone, this ends the process the way the shell expects.
      process.kill(process.pid, signal);
    });
  }
  process.once("exit", removeAllTemporaries);
}

async function generateCommand(inputs: string[], flags: Flags, args: string[]): Promise<void> {
  const targets = resolveTargets(inputs, flags);
  const config = await targets.load();
  const asks = (key: "quiet" | "json" | "watch") => toList(config).some((it) => it[key]);
  // Someone who types an input may not know that a config file has a say too.
  if (targets.configFile && inputs.length > 0 && !flags.config && !asks("quiet") && !asks("json")) {
    say([`Using ${printable(targets.configFile)}.`]);
  }
  cleanUpOnSignals();
  const run = (next: Config) => runAll(next, args);
  process.exitCode = await (asks("watch") ? watch(config, targets, run) : run(config));
}

export async function main(args: string[]): Promise<void> {
  const program = createProgram({
    generate: (inputs, flags) => generateCommand(inputs, flags, args),
    list: listModule,
    extract: extractModule,
  });
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    const isFromCommander = error instanceof CommanderError;
    if (!isFromCommander) printError(error);
    process.exitCode = isFromCommander && error.exitCode === 0 ? 0 : 2;
  }
}
