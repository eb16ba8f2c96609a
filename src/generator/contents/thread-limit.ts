import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { tryOrUndefined } from "../../../templates/host.ts";

const MOST_THREADS = 8;
/** V8 reserves address space for each thread, and aborts the whole process if it cannot. */
const ADDRESS_SPACE_PER_THREAD = 2 ** 31;

/** How many threads a run may use: those asked for, or one a core, and no more than `ulimit -v` has room for. */
export function threadLimit(
  asked: number = Math.min(availableParallelism(), MOST_THREADS),
): number {
  const limits = tryOrUndefined(() => readFileSync("/proc/self/limits", "latin1")) ?? "";
  const addressSpace = Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity);
  // The calling thread needs its own share, also when it only feeds the others.
  return Math.min(asked, Math.max(Math.floor(addressSpace / ADDRESS_SPACE_PER_THREAD) - 1, 0));
}
