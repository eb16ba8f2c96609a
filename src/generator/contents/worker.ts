// The script of a worker thread: it answers each list of tasks with their results.
import { parentPort } from "node:worker_threads";
import { buffersOf, type PackTask, packEach } from "./pack.ts";

parentPort?.on("message", (tasks: PackTask[]) => {
  const results = packEach(tasks);
  parentPort?.postMessage(
    results,
    results.flatMap(({ payload }) => buffersOf(payload)),
  );
});
