import { removeAllTemporaries } from "../base/temporary.ts";
import { nextTurn } from "../base/waiting.ts";

const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function stop(signal: NodeJS.Signals): void {
  removeAllTemporaries();
  // With the handler gone, this ends the process the way the shell expects.
  process.kill(process.pid, signal);
}

/**
 * Runs `action`, and removes its temporary files if a signal ends it. A signal with a handler has to
 * wait for synchronous work, so there are no handlers outside `action`.
 */
export async function withCleanUpOnSignals<T>(action: () => Promise<T>): Promise<T> {
  for (const signal of signals) process.once(signal, stop);
  process.once("exit", removeAllTemporaries);
  try {
    return await action();
  } finally {
    // A pending signal takes up to two turns to reach its handler. Removing that first would lose it.
    await nextTurn().then(nextTurn);
    for (const signal of signals) process.off(signal, stop);
    process.off("exit", removeAllTemporaries);
  }
}
