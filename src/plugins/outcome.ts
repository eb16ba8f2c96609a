// What a plugin has to tell its bundler.
import { messageOf, quote } from "../base/errors.ts";
import { runPlan } from "../generator/generate.ts";
import type { Plan } from "../generator/options/plan.ts";
import { refuseWarnings } from "../generator/refuse-warnings.ts";

export const PLUGIN_NAME = "embed-assets";

/** For a message that the host prints without saying which plugin it came from. */
export const withPluginName = (message: string): string => `[${PLUGIN_NAME}] ${message}`;

export const RUN_THE_COMMAND =
  "run `npx embed-assets` after the build, or end your build script with `&& embed-assets`.";

export interface Outcome {
  errors: string[];
  warnings: string[];
}

/** Generates one target, and never rejects. `ownWarnings` are those of the plugin itself. */
export async function runTarget(
  plan: Plan,
  ownWarnings: string[] = [],
  explain: (error: unknown) => string = messageOf,
): Promise<Outcome> {
  try {
    refuseWarnings(plan, ownWarnings);
    const { report, needsUpgrade } = await runPlan(plan);
    const { differences, out, warnings } = report;
    if (!differences) return { errors: [], warnings };
    const remedy = needsUpgrade ? differences.other.join(" ") : "Generate it without `check`.";
    return { errors: [`${quote(out)} is stale. ${remedy}`], warnings };
  } catch (error) {
    return { errors: [explain(error)], warnings: [] };
  }
}

/** Where a bundler takes messages. `error` fails the build, and may throw. */
export interface Log {
  warn(message: string): void;
  error(message: string): void;
}

/** For a host that has no place for a plugin's messages. */
export const consoleLog: Log = {
  warn: (message) => console.warn(withPluginName(message)),
  error(message) {
    throw new Error(withPluginName(message));
  },
};
