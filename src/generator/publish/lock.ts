// Lets one run at a time replace the outputs in a folder. Each run puts down a claim of its own
// and looks for others, so there is no shared lock file for a killed run to leave behind.

import { statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { livingTemporaries, removeTemporary, temporaryPath } from "../../base/temporary.ts";

const CLAIM = "claim";
/** A claim is held for a few renames. An older claim is from a run that was killed. */
const LONGEST_CLAIM_MS = 30_000;

function isCurrentClaim(file: string): boolean {
  const stats = path.basename(file).includes(CLAIM) && statSync(file, { throwIfNoEntry: false });
  return Boolean(stats && Math.abs(Date.now() - stats.mtimeMs) < LONGEST_CLAIM_MS);
}

/** Runs `action` while no other run does so for `dir`. */
export async function exclusively<T>(dir: string, action: () => T): Promise<T> {
  for (;;) {
    const claim = temporaryPath(dir, CLAIM);
    try {
      writeFileSync(claim, "");
      if (!livingTemporaries(dir).some((it) => it !== claim && isCurrentClaim(it))) return action();
    } finally {
      removeTemporary(claim);
    }
    await sleep(5 + Math.random() * 45);
  }
}
