import type { Worker } from "node:worker_threads";
import { messageOf } from "../../base/errors.ts";
import { packageUrl } from "../../base/package-files.ts";
import type { Recipe } from "../../format/header.ts";
import type { Payload } from "../../format/records.ts";
import { buffersOf, type Job, pack } from "./pack.ts";
import type { Answer } from "./worker.ts";

/** Told the outcome of a job, on the calling thread. */
export interface Receiver {
  packed(payload: Payload | undefined): void;
  /** Returns the error to stop the run with. */
  failed(cause: unknown): Error;
}

interface Lane {
  worker: Worker;
  /** In the order in which it will answer. */
  queue: { cost: number; receiver: Receiver }[];
  /** The sum of the queue's costs, and when it started on the first. */
  load: number;
  since: number;
}

/** How long a thread takes to start. */
const STARTUP_MS = 50;
/** A longer job is never done on the calling thread, which has to hear Ctrl-C. */
const LONG_JOB_MS = 200;
/** The work that a thread is given ahead, to last while the calling one reads files. */
const LEAST_BACKLOG_MS = 20;

const msPerMegabyte = { fflate: 35, zlib: 25, libdeflate: 16 };

/** With less work than this, a thread costs more than it gives. Each has to warm fflate up anew. */
export function worthAThreadMs({ compressor }: Recipe, isReusable: boolean): number {
  return compressor === "fflate" && !isReusable ? 280 : 85;
}

/** A rough guess at the work, which only ever decides where it runs. */
export function estimateMs(bytes: number, recipe: Recipe, isReusable: boolean): number {
  if (recipe.compressor === "none") return 0;
  if (isReusable) return 0.03 + (bytes / 1e6) * 4;
  const rate = recipe.brotli ? 1500 : recipe.level > 9 ? 250 : msPerMegabyte[recipe.compressor];
  return 0.05 + (bytes / 1e6) * rate;
}

/** The estimate for what a thread has left to do. One that is still starting has that to do too. */
function backlogOf({ queue, load, since }: Lane): number {
  return load - Math.min(Date.now() - since, queue[0]?.cost ?? 0);
}

/** Shares jobs between the calling thread and as many worker threads as pay for themselves. */
export class Pool {
  readonly #lanes: Lane[] = [];
  readonly #mostLanes: number;
  /** The estimate for the jobs still to come. */
  #remainingMs: number;
  readonly #worthMs: number;
  #doneMs = 0;
  #failure: Error | undefined;
  #death: Error | undefined;
  #wake = () => {};

  /** `threads` counts the calling one, unless that is only waiting for long jobs. */
  constructor(threads: number, expectedMs: number, worthMs: number) {
    this.#worthMs = worthMs;
    this.#mostLanes = threads;
    this.#remainingMs = expectedMs;
    this.#startWorthwhileLanes();
  }

  #startWorthwhileLanes(): void {
    // A long run so far suggests more to come than was expected.
    const worthwhile = Math.floor(Math.max(this.#remainingMs, this.#doneMs / 2) / this.#worthMs);
    while (this.#lanes.length < Math.min(worthwhile, this.#mostLanes - 1)) this.#startLane();
  }

  #startLane(): Lane {
    const threads = process.getBuiltinModule("node:worker_threads");
    // The parent's flags may be ones that a worker refuses, such as --input-type.
    const worker = new threads.Worker(packageUrl("dist/src/bundle/worker.cjs"), { execArgv: [] });
    const lane: Lane = { worker, queue: [], load: 0, since: Date.now() + STARTUP_MS };
    const settle = (answer: Answer) => {
      const job = lane.queue.shift();
      lane.load = lane.queue.length > 0 ? lane.load - (job?.cost ?? 0) : 0;
      lane.since = Date.now();
      if ("packed" in answer) job?.receiver.packed(answer.packed);
      else this.#failure ??= job?.receiver.failed(new Error(answer.error));
      this.#wake();
    };
    const die = (reason: string) => {
      this.#death ??= new Error(`a worker thread died (${reason})`);
      settle({ error: this.#death.message });
    };
    worker.on("message", settle);
    worker.on("error", (error) => die(messageOf(error)));
    worker.on("exit", (code) => die(`exit code ${code}`));
    this.#lanes.push(lane);
    return lane;
  }

  async #waitUntil(isReady: () => boolean): Promise<void> {
    while (!this.#failure && !isReady()) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    if (this.#failure) throw this.#failure;
  }

  /** A thread takes a job if it might otherwise run dry, unless it would then be the last to finish. */
  #laneWithRoom(cost: number): Lane | undefined {
    const [lane] = this.#lanes.toSorted((a, b) => backlogOf(a) - backlogOf(b));
    const wanted = Math.min(cost + LEAST_BACKLOG_MS, Math.max(this.#remainingMs, cost));
    return lane && backlogOf(lane) < wanted ? lane : undefined;
  }

  /** With none, the job is done on the calling thread. */
  async #chooseLane(cost: number): Promise<Lane | undefined> {
    if (cost === 0 || this.#mostLanes === 0) return undefined;
    const hasSpareCore = this.#lanes.length < this.#mostLanes;
    if (hasSpareCore && cost <= LONG_JOB_MS) return this.#laneWithRoom(cost);
    const findIdle = () => this.#lanes.find(({ queue }) => queue.length === 0);
    if (hasSpareCore) return findIdle() ?? this.#startLane();
    // The threads have every core, so this one only feeds them.
    const find = () => findIdle() ?? (cost <= LONG_JOB_MS ? this.#laneWithRoom(cost) : undefined);
    await this.#waitUntil(() => find() !== undefined);
    return find();
  }

  /** Resolves once the job is done or handed over, and takes its buffers. Largest first works best. */
  async start(job: Job, receiver: Receiver): Promise<void> {
    const cost = estimateMs(job.size, job.recipe, "kept" in job);
    this.#startWorthwhileLanes();
    this.#remainingMs -= cost;
    this.#doneMs += cost;
    const lane = await this.#chooseLane(cost);
    if (this.#failure) throw this.#failure;
    try {
      if (!lane) return receiver.packed(pack(job));
      if (this.#death) throw this.#death;
    } catch (cause) {
      throw receiver.failed(cause);
    }
    if (lane.queue.length === 0) lane.since = Math.max(lane.since, Date.now());
    lane.queue.push({ cost, receiver });
    lane.load += cost;
    lane.worker.postMessage(job, "kept" in job ? buffersOf(job.kept) : [job.content.buffer]);
  }

  /** Resolves once every job is done. */
  drain(): Promise<void> {
    return this.#waitUntil(() => this.#lanes.every(({ queue }) => queue.length === 0));
  }

  close(): void {
    for (const { worker } of this.#lanes) void worker.terminate();
  }
}
