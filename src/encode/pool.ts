import { createRequire } from "node:module";
import type { Worker } from "node:worker_threads";
import { messageOf } from "../errors.ts";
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

/** About what starting threads costs. Until there is more work than this, none starts. */
const STARTUP_MS = 100;

function estimateMs({ content, recipe, previous }: Job): number {
  const megabytes = content.length / 1e6;
  if (recipe.compressor === "none") return 0;
  if (previous) return megabytes * 4;
  const perMegabyte = recipe.brotli ? 1500 : recipe.compressor === "zlib" ? 25 : 45;
  return 0.2 + megabytes * perMegabyte;
}

/** Packs on the calling thread while the work is small, then on up to `size` worker threads. */
export function createPool(size: number | undefined): Pool {
  const require = createRequire(import.meta.url);
  const lanes: Lane[] = [];
  let limit = size;
  let totalMs = 0;
  let nextId = 0;
  let death: Error | undefined;

  function startLane(): Lane {
    const threads: typeof import("node:worker_threads") = require("node:worker_threads");
    // The parent's flags may be ones that a worker refuses, such as --input-type.
    const worker = new threads.Worker(new URL("../encode/worker.js", import.meta.url), {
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
    const os: typeof import("node:os") = require("node:os");
    limit ??= Math.min(os.availableParallelism(), 8);
    const [best] = [...lanes].sort((a, b) => a.load - b.load);
    return best && (best.waiting.size === 0 || lanes.length >= limit) ? best : startLane();
  }

  return {
    async run(job) {
      const cost = estimateMs(job);
      totalMs += cost;
      if (size === 0 || cost === 0 || totalMs < STARTUP_MS) return pack(job);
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
