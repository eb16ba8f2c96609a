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

/** What each pending call of `unlessStalled` does when Node has nothing left to do. */
const stallable = new Set<() => void>();

function reportIdle(): void {
  // The timer keeps the process alive for what follows, so that the next stall is noticed too.
  for (const onIdle of stallable) setImmediate(onIdle);
}

/** A user's code gave a promise that nothing is left to settle. */
export class StalledError extends Error {
  constructor() {
    super("it did not finish. It waits for a promise that never settles.");
  }
}

/** Awaits `result`, and rejects where Node would exit in silence because it has nothing left to do. */
export async function unlessStalled<T>(result: T | PromiseLike<T>): Promise<T> {
  if (typeof Object(result).then !== "function") return result;
  let onIdle = () => {};
  const stalled = new Promise<never>((_, reject) => {
    // The first time, another listener of `beforeExit` may still settle it.
    let times = 0;
    onIdle = () => ++times > 1 && reject(new StalledError());
  });
  if (stallable.add(onIdle).size === 1) process.on("beforeExit", reportIdle);
  try {
    return await Promise.race([result, stalled]);
  } finally {
    stallable.delete(onIdle);
    if (stallable.size === 0) process.off("beforeExit", reportIdle);
  }
}
