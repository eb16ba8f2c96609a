/** Runs tasks side by side while their weights fit a budget. The first failure stops it. */
export interface Gate {
  /** Resolves once the task has started. */
  start(weight: number, task: () => Promise<void>): Promise<void>;
  /** Resolves once every task has finished. */
  drain(): Promise<void>;
}

/** As many as `width` tasks may run whatever they weigh. */
export function createGate(budget: number, width: number): Gate {
  let weights = 0;
  let running = 0;
  let failure: { error: unknown } | undefined;
  let wake = () => {};
  let lastPause = Date.now();

  async function waitWhile(isBusy: () => boolean): Promise<void> {
    // Tasks may never leave this thread, and signals and answers only arrive between turns.
    if (Date.now() - lastPause > 5) {
      await new Promise((resolve) => setImmediate(resolve));
      lastPause = Date.now();
    }
    while (!failure && isBusy()) {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    if (failure) throw failure.error;
  }

  return {
    async start(weight, task) {
      await waitWhile(() => running >= width && weights + weight > budget);
      weights += weight;
      running++;
      task()
        .catch((error) => {
          failure ??= { error };
        })
        .finally(() => {
          weights -= weight;
          running--;
          wake();
        });
    },
    drain: () => waitWhile(() => running > 0),
  };
}
