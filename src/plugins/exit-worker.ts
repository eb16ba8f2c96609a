// The worker thread of exit.ts. It generates one target, and answers even if it is ended early.
import { workerData } from "node:worker_threads";
import { messageOf } from "../base/errors.ts";
import { toList } from "../base/validate.ts";
import { loadConfig } from "../generator/config.ts";
import { planConfig } from "../generator/generate.ts";
import { ORIGIN, type PlacedOptions, type Plan } from "../generator/options/plan.ts";
import type { ExitWorkerData } from "./exit.ts";
import { type Outcome, runTarget } from "./outcome.ts";

const { options, origin, outputs, config, argv, port, isDone } = workerData as ExitWorkerData;

/** Replaces each `null` in `value` with whatever `source` has at the same place. */
function fillGaps(value: Record<string, unknown>, source: unknown): object {
  for (const [key, inner] of Object.entries(value)) {
    if (inner === null) value[key] = Object(source)[key] ?? null;
    else if (typeof inner === "object") fillGaps(Object(inner), Object(source)[key]);
  }
  return value;
}

async function generate(): Promise<Outcome> {
  // The config file and its hooks may look at the command line.
  process.argv = argv;
  const source = config && toList(await loadConfig(config.file))[config.index];
  const target: PlacedOptions = { ...fillGaps(JSON.parse(options), source), [ORIGIN]: origin };
  const [plan] = planConfig(target) as [Plan];
  return runTarget({ ...plan, rules: { ...plan.rules, own: outputs } });
}

function answer(outcome: Outcome | string): void {
  port.postMessage(typeof outcome === "string" ? { errors: [outcome], warnings: [] } : outcome);
  Atomics.store(isDone, 0, 1);
  Atomics.notify(isDone, 0);
}

process.on("exit", () => answer("the config file or one of its hooks did not finish."));
generate().catch(messageOf).then(answer);
