// Lets one run at a time replace the outputs in a folder. Each run writes a lock file of its own
// and looks for those of others, so there is no shared one for a killed run to leave behind.

import { statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { removeTemporary, temporariesInUse, temporaryPath } from "../../base/temporary.ts";

/** Part of a lock file's name. Runs of other releases look for it too. */
const LOCK_MARK = "claim";
/** A lock is held for a few renames. An older lock is from a run that was killed. */
const LONGEST_LOCK_MS = 30_000;

function isHeldLock(file: string): boolean {
  const stats =
    path.basename(file).includes(LOCK_MARK) && statSync(file, { throwIfNoEntry: false });
  return Boolean(stats && Math.abs(Date.now() - stats.mtimeMs) < LONGEST_LOCK_MS);
}

/** Runs `action` while no other run does so for `dir`. */
export async function withFolderLock<T>(dir: string, action: () => T): Promise<T> {
  for (;;) {
    const lock = temporaryPath(dir, LOCK_MARK);
    try {
      writeFileSync(lock, "");
      if (!temporariesInUse(dir).some((it) => it !== lock && isHeldLock(it))) return action();
    } finally {
      removeTemporary(lock);
    }
    await sleep(5 + Math.random() * 45);
  }
}
