import { parentPort } from "node:worker_threads";
import { messageOf } from "../../base/errors.ts";
import { buffersOf, type Job, type Packed, pack } from "./pack.ts";

export type Request = { id: number; job: Job };
export type Answer = { id: number } & ({ packed: Packed } | { error: string });

parentPort?.on("message", async ({ id, job }: Request) => {
  try {
    const packed = await pack(job);
    parentPort?.postMessage({ id, packed } satisfies Answer, buffersOf(packed.payload));
  } catch (error) {
    parentPort?.postMessage({ id, error: messageOf(error) } satisfies Answer);
  }
});
