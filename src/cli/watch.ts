// Watching polls the scan itself. What it sees is then exactly what would be embedded, so it
// follows links, outlives a deleted input and never notices its own output.
import { statSync } from "node:fs";
import { messageOf } from "../errors.ts";
import { type Plan, planTargets, toList } from "../options/plan.ts";
import type { Options } from "../options/types.ts";
import { scan } from "../scan/scan.ts";
import { printError, say } from "./terminal.ts";

type Config = Options | Options[];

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
    return assets.map((it) => `${it.path} ${it.kind === "file" && it.stats.version}`).join("\0");
  } catch (error) {
    return messageOf(error);
  }
}

function stateOfConfig(file: string | undefined): string {
  const stats = file === undefined ? undefined : statSync(file, { throwIfNoEntry: false });
  return `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`;
}

/** Resolves to the new state, once it differs from `known` and has settled. */
async function nextState(observe: () => string, known: string): Promise<string> {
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
  return state;
}

/** Runs now and after every change to the inputs or the config `file`. It never resolves. */
export async function watch(
  initial: Config,
  session: {
    file: string | undefined;
    load(): Promise<Config>;
    run(config: Config): Promise<void>;
  },
): Promise<never> {
  let config = initial;
  let plans = planTargets(toList(config));
  let configState = stateOfConfig(session.file);
  const observe = () => [stateOfConfig(session.file), ...plans.map(stateOfInputs)].join("\n");

  let state = observe();
  await session.run(config).catch(printError);
  if (!toList(config).some((it) => it.quiet)) say(["Watching for changes. Press Ctrl-C to stop."]);
  for (;;) {
    state = await nextState(observe, state);
    try {
      const latest = stateOfConfig(session.file);
      if (latest !== configState) {
        config = await session.load();
        plans = planTargets(toList(config));
        configState = latest;
        state = observe();
      }
      await session.run(config);
    } catch (error) {
      printError(error);
    }
  }
}
