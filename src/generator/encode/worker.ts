import { parentPort } from "node:worker_threads";
import { messageOf } from "../../base/errors.ts";
import { buffersOf, type Job, type Packed, pack } from "./pack.ts";

export type Answer = { packed: Packed } | { error: string };

parentPort?.on("message", (job: Job) => {
  try {
    const packed = pack(job);
    parentPort?.postMessage({ packed } satisfies Answer, buffersOf(packed.payload));
  } catch (error) {
    parentPort?.postMessage({ error: messageOf(error) } satisfies Answer);
  }
});
