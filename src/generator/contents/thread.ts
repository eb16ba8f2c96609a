import type { Worker } from "node:worker_threads";
import { messageOf } from "../../base/errors.ts";
import { packageUrl } from "../../base/package-files.ts";
import { buffersOf, type PackResult, type PackTask } from "./pack.ts";

/** `packEach` on a worker thread. Once the thread has died, every task's result is that error. */
export class PackThread {
  readonly #worker: Worker;
  /** Those who wait for an answer, in the order in which the thread gives them. */
  readonly #waiting: { tasks: PackTask[]; resolve(results: PackResult[]): void }[] = [];
  #death: PackResult | undefined;

  constructor() {
    // Asked for here, so that a run with no worker does not load it.
    const threads = process.getBuiltinModule("node:worker_threads");
    // The parent's flags may preload its code again, or be ones that a worker refuses.
    this.#worker = new threads.Worker(packageUrl("dist/src/bundle/worker.cjs"), { execArgv: [] })
      .on("message", (results) => this.#waiting.shift()?.resolve(results))
      .on("error", (error) => this.#die(messageOf(error)))
      .on("exit", (code) => this.#die(`exit code ${code}`));
  }

  #die(reason: string): void {
    const death = this.#death ?? { error: `a worker thread died (${reason})` };
    this.#death = death;
    for (const { tasks, resolve } of this.#waiting.splice(0)) resolve(tasks.map(() => death));
  }

  /** Takes the tasks' buffers. */
  packEach(tasks: PackTask[]): Promise<PackResult[]> {
    const death = this.#death;
    if (death) return Promise.resolve(tasks.map(() => death));
    const buffers = tasks.flatMap((it) => ("kept" in it ? buffersOf(it.kept) : it.content.buffer));
    this.#worker.postMessage(tasks, buffers);
    return new Promise((resolve) => this.#waiting.push({ tasks, resolve }));
  }

  close(): void {
    void this.#worker.terminate();
  }
}
