import type { Worker } from "node:worker_threads";
import { messageOf } from "../../base/errors.ts";
import { packageUrl } from "../../base/package-files.ts";
import type { Recipe } from "../../format/header.ts";
import { buffersOf, type Job, type Packed, pack } from "./pack.ts";
import type { Answer, Request } from "./worker.ts";

export interface Pool {
  /** Takes the job's buffers. */
  run(job: Job): Promise<Packed>;
  close(): void;
}

interface Lane {
  worker: Worker;
  /** The estimated milliseconds of work that it has been given and not finished. */
  load: number;
  waiting: Map<number, { resolve(packed: Packed): void; reject(error: Error): void }>;
}

/** About what a thread costs. A thread starts only when more work than this is waiting. */
const STARTUP_MS = 100;

/** A rough guess at the work, which only ever decides where it runs. */
export function estimateMs(bytes: number, recipe: Recipe, isReusable: boolean): number {
  if (recipe.compressor === "none") return 0;
  if (isReusable) return 0.03 + (bytes / 1e6) * 3;
  const perMegabyte = recipe.brotli ? 1500 : recipe.compressor === "zlib" ? 25 : 45;
  return 0.2 + (bytes / 1e6) * perMegabyte;
}

/**
 * Packs on the calling thread while the work is small, then on up to `size` worker threads. When
 * `expectedMs` is enough for a thread, one starts at once, and boots while the first file is read.
 */
export function createPool(size: number, expectedMs: number): Pool {
  const lanes: Lane[] = [];
  let totalMs = 0;
  let nextId = 0;
  let death: Error | undefined;

  function startLane(): Lane {
    const threads = process.getBuiltinModule("node:worker_threads");
    // The parent's flags may be ones that a worker refuses, such as --input-type.
    const worker = new threads.Worker(packageUrl("dist/src/bundle/worker.cjs"), {
      execArgv: [],
    });
    const lane: Lane = { worker, load: 0, waiting: new Map() };
    const die = (reason: string) => {
      death ??= new Error(`a worker thread died (${reason})`);
      for (const { reject } of lane.waiting.values()) reject(death);
    };
    worker.on("error", (error) => die(messageOf(error)));
    worker.on("exit", (code) => die(`exit code ${code}`));
    worker.on("message", (answer: Answer) => {
      const waiter = lane.waiting.get(answer.id);
      lane.waiting.delete(answer.id);
      if ("packed" in answer) waiter?.resolve(answer.packed);
      else waiter?.reject(new Error(answer.error));
    });
    lanes.push(lane);
    return lane;
  }

  function leastBusyLane(): Lane {
    const [best] = [...lanes].sort((a, b) => a.load - b.load);
    return best && (best.load < STARTUP_MS || lanes.length >= size) ? best : startLane();
  }

  if (size > 0 && expectedMs >= STARTUP_MS) startLane();
  return {
    async run(job) {
      const cost = estimateMs(job.content.length, job.recipe, job.previous !== undefined);
      totalMs += cost;
      const isWorthAThread = lanes.length > 0 || totalMs >= STARTUP_MS;
      if (size === 0 || cost === 0 || !isWorthAThread) return pack(job);
      if (death) throw death;
      const lane = leastBusyLane();
      const request: Request = { id: nextId++, job };
      lane.load += cost;
      try {
        return await new Promise<Packed>((resolve, reject) => {
          lane.waiting.set(request.id, { resolve, reject });
          lane.worker.postMessage(request, [job.content.buffer, ...buffersOf(job.previous)]);
        });
      } finally {
        lane.load -= cost;
      }
    },
    close() {
      for (const { worker } of lanes) void worker.terminate();
    },
  };
}
