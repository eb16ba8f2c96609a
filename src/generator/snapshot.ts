// Tells whether the contents of a target's inputs have changed. Their times do not count.
import { tryOrUndefined } from "../../templates/host.ts";
import { quote } from "../base/errors.ts";
import { sha256 } from "../base/hash.ts";
import { isFileAsset } from "../forms/asset.ts";
import type { Plan } from "./options/plan.ts";
import { assetsByInput } from "./scan/scan.ts";

export interface Snapshot {
  /** A digest of each file, by its path on disk. */
  digests: Map<string, string>;
  /** How many files each input has. */
  counts: number[];
  bytes: number;
}

/** Gives `undefined` if the inputs cannot be read. Generating then reports the reason. */
export function takeSnapshot(plan: Plan): Snapshot | undefined {
  return tryOrUndefined(() => {
    const inputs = assetsByInput(plan).map((assets) => assets.filter(isFileAsset));
    const snapshot: Snapshot = {
      digests: new Map(),
      counts: inputs.map((it) => it.length),
      bytes: 0,
    };
    for (const file of inputs.flat()) {
      // A `dev` module holds only the files' names.
      const hash = plan.form.storage === "none" ? "" : sha256(file.read());
      snapshot.digests.set(file.origin, `${hash} ${file.recorded.executable}`);
      snapshot.bytes += file.stats.size;
    }
    return snapshot;
  });
}

/** One line for each file that differs, such as `added "dist/a.js"`. */
export function listChanges(old: Snapshot | undefined, now: Snapshot | undefined): string[] {
  const [before, after] = [old?.digests, now?.digests];
  return [...new Set([...(before?.keys() ?? []), ...(after?.keys() ?? [])])]
    .filter((file) => before?.get(file) !== after?.get(file))
    .map((file) => {
      const verb = !before?.has(file) ? "added" : after?.has(file) ? "changed" : "removed";
      return `${verb} ${quote(file)}`;
    });
}

/**
 * Whether an `after` target has something new to embed. An input with no file left in it does not
 * count: a build may clean up what it has embedded, and the module then has to stay.
 */
export function needsUpdate(old: Snapshot | undefined, now: Snapshot | undefined): boolean {
  const isCleanedUp = old?.counts.some((count, i) => count > 0 && now?.counts[i] === 0);
  return !isCleanedUp && listChanges(old, now).length > 0;
}
