import { parentPort } from "node:worker_threads";
import { messageOf } from "../../base/errors.ts";
import type { Payload } from "../../format/records.ts";
import { buffersOf, type Job, pack } from "./pack.ts";

export type Answer = { packed: Payload | undefined } | { error: string };

parentPort?.on("message", (job: Job) => {
  try {
    const packed = pack(job);
    parentPort?.postMessage({ packed } satisfies Answer, buffersOf(packed));
  } catch (error) {
    parentPort?.postMessage({ error: messageOf(error) } satisfies Answer);
  }
});
