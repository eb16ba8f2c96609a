// Spreads work over threads. Tasks are put in one list of parcels, largest first, and each thread
// claims the next parcel whenever it has finished one.
import { nextTurn } from "../../base/waiting.ts";
import type { Recipe } from "../../format/header.ts";
import { type PackJob, type PackResult, packEach } from "./pack.ts";
import { PackThread } from "./thread.ts";

export interface Task {
  effort: number;
  /** Loads the job once a thread has claimed it, so that waiting tasks hold no memory. */
  start(): PackJob | undefined;
  finish(result: PackResult): void;
}

/** The effort that pays for starting a worker. */
const THREAD_EFFORT = 7e6;
/** A task of this effort is too long for the calling thread, which has to hear Ctrl-C. */
const LONG_EFFORT = 5.5e6;
/** Small tasks are sent together, since a message costs as much as compressing a small file. */
const PARCEL_EFFORT = 100e3;

function slownessOf({
  compressor,
  level,
  brotli,
}: Exclude<Recipe, { compressor: "none" }>): number {
  if (brotli) return 40;
  if (level > 9) return 7;
  return compressor === "fflate" ? 1 : 0.6;
}

/** A rough measure of work, in bytes for fflate to compress. It only ever decides where a task runs. */
export function effortOf(size: number, recipe: Recipe, action: "compress" | "verify"): number {
  if (recipe.compressor === "none") return 0;
  return 1000 + size * (action === "verify" ? 0.25 : slownessOf(recipe));
}

function* parcelsOf(tasks: Task[]): Generator<Task[]> {
  let parcel: Task[] = [];
  let effort = 0;
  for (const task of tasks.toSorted((a, b) => b.effort - a.effort)) {
    parcel.push(task);
    effort += task.effort;
    if (effort < PARCEL_EFFORT) continue;
    yield parcel;
    parcel = [];
    effort = 0;
  }
  if (parcel.length > 0) yield parcel;
}

/** Claims parcels until none is left. A failure ends the generator, and so every other claimer. */
async function claim(
  parcels: Generator<Task[]>,
  thread: Pick<PackThread, "packEach">,
): Promise<void> {
  for (const parcel of parcels) {
    const started = parcel.flatMap((task) => {
      const job = task.start();
      return job ? { task, job } : [];
    });
    const results = await thread.packEach(started.map(({ job }) => job));
    for (const [i, result] of results.entries()) started[i]?.task.finish(result);
  }
}

/** The calling thread lets messages and signals in before each parcel. */
const callingThread = { packEach: (jobs: PackJob[]) => nextTurn().then(() => packEach(jobs)) };

export class Pool {
  readonly #threads: number;
  readonly #workers: PackThread[] = [];

  /** `threads` counts the calling one, unless that only feeds the others. With 0 it does all. */
  constructor(threads: number) {
    this.#threads = threads;
  }

  /** Starts the workers that these efforts pay for, and one for each that is too long to do here. */
  prepare(efforts: number[]): void {
    const paidFor = Math.floor(efforts.reduce((a, b) => a + b, 0) / THREAD_EFFORT);
    const long = efforts.filter((it) => it >= LONG_EFFORT).length;
    const wanted = Math.max(Math.min(paidFor, this.#threads - 1), Math.min(long, this.#threads));
    while (this.#workers.length < wanted) this.#workers.push(new PackThread());
  }

  async run(tasks: Task[]): Promise<void> {
    this.prepare(tasks.map(({ effort }) => effort));
    const workers = this.#workers;
    const hasSpareCore = workers.length < Math.max(this.#threads, 1);
    // Each worker claims twice, so that it has a parcel waiting while the calling thread is busy.
    const claimers = [...workers, ...(hasSpareCore ? [callingThread] : []), ...workers];
    const parcels = parcelsOf(tasks);
    await Promise.all(claimers.map((thread) => claim(parcels, thread)));
  }

  close(): void {
    for (const worker of this.#workers) worker.close();
  }
}
