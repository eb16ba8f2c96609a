import { setTimeout as sleep } from "node:timers/promises";
import { missingOutputs, nextChange, stateOfFile, stateOfSources } from "../generator/changes.ts";
import type { Config } from "../generator/options/types.ts";
import { isStalledHook } from "../generator/scan/hooks.ts";
import type { TargetLoader } from "./targets.ts";
import { printError, say } from "./terminal.ts";

/** Nothing tells when another program lets go of an output, so the run is repeated this often. */
const RETRY_MS = 2000;

/** Calls `run`, which gives an exit status, now and after each change. Only a hook that never finishes ends it. */
export async function watch(
  initial: Config,
  { configFile, load, plan, isConfigKey }: TargetLoader,
  run: (config: Config, onHeldOpen: () => void) => Promise<number>,
): Promise<never> {
  let config = initial;
  let plans = plan(config);
  let loadedState = stateOfFile(configFile);
  const sources = (configState = stateOfFile(configFile)) => configState + stateOfSources(plans);

  for (let isFirst = true; ; isFirst = false) {
    // The inputs' state is noted before the run, so that a change during the run causes another.
    let known = sources();
    let status: number | undefined;
    let isHeldOpen = false;
    try {
      const configState = stateOfFile(configFile);
      if (configState !== loadedState) {
        config = await load();
        plans = plan(config);
        loadedState = configState;
        known = sources(configState);
      }
      status = await run(config, () => {
        isHeldOpen = true;
      });
    } catch (error) {
      if (isStalledHook(error)) throw error;
      printError(error, isConfigKey);
    }
    if (isFirst && !plans.some(({ options }) => options.quiet)) {
      say(["Watching for changes. Press Ctrl-C to stop."]);
    }
    if (isHeldOpen) {
      await sleep(RETRY_MS);
      continue;
    }
    if (status !== 0) known += missingOutputs(plans);
    await nextChange(
      () => sources() + missingOutputs(plans),
      () => known,
    );
  }
}
