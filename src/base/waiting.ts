import { mayBeHeldOpen, systemCode } from "./errors.ts";

export function blockFor(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

/** Resolves once the event loop has had a turn, in which signals and messages arrive. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Returns a function for a long loop to await, which gives the event loop a turn now and then. */
export function createYielder(): () => Promise<void> | undefined {
  let lastTurn = Date.now();
  return () => {
    if (Date.now() - lastTurn < 5) return undefined;
    lastTurn = Date.now();
    return nextTurn();
  };
}

const RETRY_MS = 3000;

/** Retries a rename or a removal for a while: on Windows, a virus scanner holds new files briefly. */
export function retryWhileLocked(action: () => unknown): void {
  for (let waited = 0, pause = 10; ; waited += pause, pause = Math.min(pause * 2, 250)) {
    try {
      action();
      return;
    } catch (error) {
      const mayPass = mayBeHeldOpen(error) || systemCode(error) === "EPERM";
      if (waited >= RETRY_MS || !mayPass) throw error;
      blockFor(pause);
    }
  }
}
