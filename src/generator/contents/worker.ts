// The script of a worker thread: it answers each list of jobs with their results.
import { parentPort } from "node:worker_threads";
import { buffersOf, type PackJob, packEach } from "./pack.ts";

parentPort?.on("message", (jobs: PackJob[]) => {
  const results = packEach(jobs);
  parentPort?.postMessage(
    results,
    results.flatMap(({ payload }) => buffersOf(payload)),
  );
});
