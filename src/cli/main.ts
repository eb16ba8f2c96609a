import { CommanderError } from "commander";
import { generate } from "../generate.ts";
import { findConfig, loadConfig } from "../options/config.ts";
import { toList } from "../options/plan.ts";
import type { Options } from "../options/types.ts";
import { validateOptions } from "../options/validate.ts";
import type { Progress } from "../report.ts";
import { removeAllTemporaries } from "../write/temporary.ts";
import { extractModule, listModule } from "./inspect.ts";
import { createProgram, type Flags } from "./program.ts";
import { printReport } from "./summary.ts";
import { createProgressBar, printData, printError } from "./terminal.ts";
import { tuneEngine } from "./tuning.ts";
import { watch } from "./watch.ts";

type Config = Options | Options[];

async function generateAndPrint(config: Config, args: string[]): Promise<void> {
  const targets = toList(config);
  const bar = targets.some((it) => it.quiet) ? undefined : createProgressBar();
  const onProgress = (progress: Progress) => {
    tuneEngine(progress.totalBytes);
    bar?.update(progress);
  };
  const reports = await generate(targets, { onProgress, write: printData }).finally(bar?.clear);
  for (const [i, report] of reports.entries()) printReport(report, targets[i] ?? {}, args);
  if (targets.some((it) => it.json)) {
    await printData(`${JSON.stringify(Array.isArray(config) ? reports : reports[0])}\n`);
  }
  if (reports.some(({ status }) => status === "stale")) process.exitCode = 1;
}

async function generateCommand(inputs: string[], flags: Flags, args: string[]): Promise<void> {
  const { config: choice, ...given } = flags;
  const asFlag = (key: string) =>
    key === "input" ? "an input" : `--${key.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
  const overrides = validateOptions({ ...given, ...(inputs.length && { input: inputs }) }, asFlag);
  const file = choice === false ? undefined : ((choice as string | undefined) ?? findConfig());
  // A flag also beats the config key that contradicts it.
  const apply = (target: Options) => ({
    ...target,
    ...(overrides.check && { watch: false }),
    ...(overrides.verbose && { quiet: false }),
    ...overrides,
  });
  const load = async (): Promise<Config> => {
    const config = file === undefined ? {} : await loadConfig(file);
    return Array.isArray(config) ? config.map(apply) : apply(config);
  };

  const config = await load();
  const run = (next: Config) => generateAndPrint(next, args);
  await (toList(config).some((it) => it.watch) ? watch(config, { file, load, run }) : run(config));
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

export async function main(args: string[]): Promise<void> {
  cleanUpOnSignals();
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
