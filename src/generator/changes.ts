// Finds changes by repeating the scan, and comparing a "state": a string that sums up its result.
// The scan sees exactly what would be embedded, so watching follows links, survives a deleted
// input, and ignores the generated module.

import { statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { tryOrUndefined } from "../../templates/host.ts";
import { messageOf } from "../base/errors.ts";
import { placesOf } from "../format/output-places.ts";
import type { Plan } from "./options/plan.ts";
import { scan } from "./scan/scan.ts";

const POLL_MS = 200;
/** Each pause is this many times as long as the last scan, so polling takes a tenth of a core. */
const PAUSE_TO_SCAN_RATIO = 10;
/** Inputs count as settled when they have not changed for this long. */
const SETTLE_MS = 100;
/** A file that never stops changing delays a run by no more than this. */
const LONGEST_WAIT_MS = 3000;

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

/** Changes when `file` is written, replaced, created or deleted. */
export function stateOfFile(file: string | undefined): string {
  const stats = file === undefined ? undefined : tryOrUndefined(() => statSync(file));
  return `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`;
}

/** Changes when any file that `plans` would embed does, or when the scan's error does. */
export function stateOfSources(plans: Plan[]): string {
  return plans.map(stateOfInputs).join("\n");
}

/** Changes when a file of an output is deleted, or comes back. */
export function missingOutputs(plans: Plan[]): string {
  return plans
    .flatMap(({ output, options }) =>
      options.dryRun ? [] : placesOf(output).flatMap((it) => it.missing()),
    )
    .join("\0");
}

/**
 * Polls `observe`, and resolves once its state differs from `known` and has stopped changing. Given
 * a `signal`, the polling lets the process exit, and rejects when the signal aborts.
 */
export async function nextChange(
  observe: () => string,
  known: () => string,
  signal?: AbortSignal,
): Promise<void> {
  const sleep = (ms: number) => setTimeout(ms, undefined, { signal, ref: !signal });
  let state = known();
  for (let pause = POLL_MS; state === known(); ) {
    await sleep(pause);
    const start = Date.now();
    state = observe();
    pause = Math.max(POLL_MS, PAUSE_TO_SCAN_RATIO * (Date.now() - start));
  }
  for (const deadline = Date.now() + LONGEST_WAIT_MS; Date.now() < deadline; ) {
    await sleep(SETTLE_MS);
    const later = observe();
    if (later === state) break;
    state = later;
  }
}
