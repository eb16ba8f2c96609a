// Watching polls the scan itself. What it sees is then exactly what would be embedded, so it
// follows links, outlives a deleted input and never notices its own output.

import { existsSync, statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { orNothing } from "../../templates/host.ts";
import { absolutePath } from "../base/disk-paths.ts";
import { messageOf } from "../base/errors.ts";
import { createSelector, type Place, type Selector } from "../select/selector.ts";
import type { Plan } from "./options/plan.ts";
import { openInputs } from "./scan/inputs.ts";
import { scan } from "./scan/scan.ts";

const POLL_MS = 200;
/** The pause between polls grows with the scan, which then takes at most a tenth of one core. */
const PAUSE_PER_SCAN = 10;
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

export function stateOfFile(file: string | undefined): string {
  const stats = file === undefined ? undefined : orNothing(() => statSync(file));
  return `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`;
}

/** Changes when anything that the targets would embed does. */
export function stateOfSources(plans: Plan[]): string {
  return plans.map(stateOfInputs).join("\n");
}

export function missingOutputs(plans: Plan[]): string {
  return plans
    .flatMap(({ output, options }) =>
      options.dryRun || existsSync(output.path) ? [] : output.path,
    )
    .join("\0");
}

/**
 * Resolves once the observed state differs from the `known` one and has settled. With a `signal`
 * it does not keep the process alive, and rejects when that aborts.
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
    pause = Math.max(POLL_MS, PAUSE_PER_SCAN * (Date.now() - start));
  }
  for (const deadline = Date.now() + LONGEST_WAIT_MS; Date.now() < deadline; ) {
    await sleep(SETTLE_MS);
    const later = observe();
    if (later === state) break;
    state = later;
  }
}

/** What a bundler has to watch, where it cannot be told of a change. It works on a broken input too. */
export function pathsToWatch(
  plans: Plan[],
  configFiles: string[],
): { files: string[]; directories: string[] } {
  const files = [...configFiles];
  const directories: string[] = [];
  function visit(selector: Selector, dir: Place): void {
    for (const place of orNothing(() => selector.children(dir)) ?? []) {
      if (selector.whyLeftOut(place)) continue;
      const isDirectory = place.item.kind === "directory";
      (isDirectory ? directories : files).push(place.item.origin);
      if (isDirectory) visit(selector, place);
    }
  }
  for (const { inputs, rules } of plans) {
    for (const { root, locator } of orNothing(() => openInputs(inputs)) ?? []) {
      if (locator.dir === undefined) continue;
      directories.push(locator.dir);
      if (root) orNothing(() => visit(createSelector(rules, locator), { item: root, names: [] }));
    }
  }
  return {
    files: files.map((it) => absolutePath(it)),
    directories: directories.map((it) => absolutePath(it)),
  };
}
