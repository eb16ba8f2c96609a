import { removeAllTemporaries } from "../base/temporary.ts";
import { nextTurn } from "../base/waiting.ts";

const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function stop(signal: NodeJS.Signals): void {
  removeAllTemporaries();
  // With the handler gone, this ends the process the way the shell expects.
  process.kill(process.pid, signal);
}

/** A handler has to wait for synchronous work, so there is one only while `action` has files to remove. */
export async function withCleanUpOnSignals<T>(action: () => Promise<T>): Promise<T> {
  for (const signal of signals) process.once(signal, stop);
  process.once("exit", removeAllTemporaries);
  try {
    return await action();
  } finally {
    // A signal that has already come is heard in the course of two turns, and would be lost after.
    await nextTurn().then(nextTurn);
    for (const signal of signals) process.off(signal, stop);
    process.off("exit", removeAllTemporaries);
  }
}
