// Spreads tasks over threads. The tasks wait in one queue, largest first, and each thread takes
// the next ones whenever it has finished the last.
import { nextTurn } from "../../base/waiting.ts";
import type { Compression, Recipe } from "../../format/recipe.ts";
import { type PackResult, type PackTask, packEach } from "./pack.ts";
import { PackThread } from "./thread.ts";

export interface QueuedTask {
  effort: number;
  /** Loads the task's bytes once a thread is free, so that waiting tasks hold no memory. */
  load(): PackTask | undefined;
  finish(result: PackResult): void;
}

/** The effort that pays for starting a worker. */
const THREAD_EFFORT = 7e6;
/** A task of this effort is too long for the calling thread, which has to hear Ctrl-C. */
const LONG_EFFORT = 5.5e6;
/** Small tasks are sent together, since a message costs as much as compressing a small file. */
const MESSAGE_EFFORT = 100e3;

function slownessOf({ compressor, level, brotli }: Compression): number {
  if (brotli) return 40;
  if (level > 9) return 7;
  return compressor === "fflate" ? 1 : 0.6;
}

/** A rough measure of work, in bytes for fflate to compress. It only ever decides where a task runs. */
export function effortOf(size: number, recipe: Recipe, action: "compress" | "verify"): number {
  if (recipe.compressor === "none") return 0;
  return 1000 + size * (action === "verify" ? 0.25 : slownessOf(recipe));
}

/** The tasks, largest first, in groups that are each worth one message to a thread. */
function* queueOf(tasks: QueuedTask[]): Generator<QueuedTask[]> {
  let group: QueuedTask[] = [];
  let effort = 0;
  for (const task of tasks.toSorted((a, b) => b.effort - a.effort)) {
    group.push(task);
    effort += task.effort;
    if (effort < MESSAGE_EFFORT) continue;
    yield group;
    group = [];
    effort = 0;
  }
  if (group.length > 0) yield group;
}

/** Runs tasks on `thread` until the queue is empty. A failure ends the queue for all threads. */
async function drain(
  queue: Generator<QueuedTask[]>,
  thread: Pick<PackThread, "packEach">,
): Promise<void> {
  for (const group of queue) {
    const loaded = group.flatMap((queued) => {
      const task = queued.load();
      return task ? { queued, task } : [];
    });
    const results = await thread.packEach(loaded.map(({ task }) => task));
    for (const [i, result] of results.entries()) loaded[i]?.queued.finish(result);
  }
}

/** The calling thread lets messages and signals in before each group of tasks. */
const callingThread = { packEach: (tasks: PackTask[]) => nextTurn().then(() => packEach(tasks)) };

export class Pool {
  readonly #threads: number;
  readonly #workers: PackThread[] = [];

  /**
   * `threads` is the most threads that run tasks at once. The calling thread is one of them, unless
   * long tasks have started that many workers. With 0, the calling thread runs every task.
   */
  constructor(threads: number) {
    this.#threads = threads;
  }

  get hasWorkers(): boolean {
    return this.#workers.length > 0;
  }

  /**
   * Starts a worker for each `THREAD_EFFORT` of total work, or one for each task that is too long
   * for the calling thread if that is more, up to the thread limit.
   */
  prepare(efforts: number[]): void {
    const paidFor = Math.floor(efforts.reduce((a, b) => a + b, 0) / THREAD_EFFORT);
    const long = efforts.filter((it) => it >= LONG_EFFORT).length;
    const wanted = Math.max(Math.min(paidFor, this.#threads - 1), Math.min(long, this.#threads));
    while (this.#workers.length < wanted) this.#workers.push(new PackThread());
  }

  async run(tasks: QueuedTask[]): Promise<void> {
    this.prepare(tasks.map(({ effort }) => effort));
    const workers = this.#workers;
    const hasSpareCore = workers.length < Math.max(this.#threads, 1);
    // Each worker is listed twice, so that it has a message waiting while the calling thread is busy.
    const threads = [...workers, ...(hasSpareCore ? [callingThread] : []), ...workers];
    const queue = queueOf(tasks);
    await Promise.all(threads.map((thread) => drain(queue, thread)));
  }

  close(): void {
    for (const worker of this.#workers) worker.close();
  }
}
