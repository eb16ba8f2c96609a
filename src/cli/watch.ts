// Watching polls the scan itself. What it sees is then exactly what would be embedded, so it
// follows links, outlives a deleted input and never notices its own output.
import { existsSync, statSync } from "node:fs";
import { messageOf } from "../base/errors.ts";
import { toList } from "../base/validate.ts";
import { type Plan, planTargets } from "../generator/options/plan.ts";
import type { Config } from "../generator/options/types.ts";
import { scan } from "../generator/scan/scan.ts";
import type { Targets } from "./targets.ts";
import { printError, say } from "./terminal.ts";

const POLL_MS = 200;
/** The pause between polls grows with the scan, which then takes at most a tenth of one core. */
const PAUSE_PER_SCAN = 10;
/** Inputs count as settled when they have not changed for this long. */
const SETTLE_MS = 100;
/** A file that never stops changing delays a run by no more than this. */
const LONGEST_WAIT_MS = 3000;

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

function stateOfInputs(plan: Plan): string {
  try {
    const { assets } = scan(plan);
    return assets
      .map((it) => `${it.path} ${it.kind === "file" ? it.stats.version : it.recorded.mtime}`)
      .join("\0");
  } catch (error) {
    return messageOf(error);
  }
}

function stateOfConfig(file: string | undefined): string {
  const stats = file === undefined ? undefined : statSync(file, { throwIfNoEntry: false });
  return `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`;
}

/** Resolves once the observed state differs from `known` and has settled. */
async function nextChange(observe: () => string, known: string): Promise<void> {
  let state = known;
  for (let pause = POLL_MS; state === known; ) {
    await sleep(pause);
    const start = Date.now();
    state = observe();
    pause = Math.max(POLL_MS, PAUSE_PER_SCAN * (Date.now() - start));
  }
  for (const deadline = Date.now() + LONGEST_WAIT_MS; Date.now() < deadline; ) {
    await sleep(SETTLE_MS);
    const later = observe();
    if (later === state) break;
    state = later;
  }
}

/** Calls `run`, which gives an exit status, now and after each change. It never resolves. */
export async function watch(
  initial: Config,
  { configFile, load }: Targets,
  run: (config: Config) => Promise<number>,
): Promise<never> {
  let config = initial;
  let plans = planTargets(toList(config));
  let loadedState = stateOfConfig(configFile);
  const sources = (configState = stateOfConfig(configFile)) =>
    [configState, ...plans.map(stateOfInputs)].join("\n");
  const missingOutputs = () =>
    plans
      .flatMap(({ output, options }) =>
        options.dryRun || existsSync(output.path) ? [] : output.path,
      )
      .join("\0");

  for (let isFirst = true; ; isFirst = false) {
    // Noted before the run, so that a change during it counts.
    let known = sources();
    let status: number | undefined;
    try {
      const configState = stateOfConfig(configFile);
      if (configState !== loadedState) {
        config = await load();
        plans = planTargets(toList(config));
        loadedState = configState;
        known = sources(configState);
      }
      status = await run(config);
    } catch (error) {
      printError(error);
    }
    if (isFirst && !plans.some(({ options }) => options.quiet)) {
      say(["Watching for changes. Press Ctrl-C to stop."]);
    }
    await nextChange(
      () => sources() + missingOutputs(),
      status === 0 ? known : known + missingOutputs(),
    );
  }
}
