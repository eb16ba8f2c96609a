// The fallback for `after` targets. Frameworks and build scripts go on writing after the bundler's
// last hook, and the process's `exit` event is the only later point. Nothing asynchronous runs
// there, so a worker thread generates the module while this thread waits.
import { existsSync } from "node:fs";
import path from "node:path";
import threads from "node:worker_threads";
import { tryOrUndefined } from "../../templates/host.ts";
import { messageOf, quote } from "../base/errors.ts";
import { packageUrl } from "../base/package-files.ts";
import { isFileSystem } from "../base/validate.ts";
import { stateOfFile } from "../generator/changes.ts";
import type { Origin, Plan } from "../generator/options/plan.ts";
import { listChanges, needsUpdate, takeSnapshot } from "../generator/snapshot.ts";
import { inputPaths } from "./locate.ts";
import { type Outcome, RUN_THE_COMMAND, withPluginName } from "./outcome.ts";
import type { Run } from "./target-group.ts";

export interface ExitWorkerData {
  /** The options that the build resolved, as JSON with `null` for each hook and filesystem. */
  options: string;
  origin: Origin;
  /** The config file from which the worker loads hooks and filesystems, if the options have any. */
  config: Run["config"];
  /** The outputs of all the build's targets, which none of them may embed. */
  outputs: string[];
  argv: string[];
  /** The worker posts an `Outcome` to `port`, and then sets `isDone`. */
  port: threads.MessagePort;
  isDone: Int32Array;
}

/** The latest run of each module, with the working directory that its paths start at. */
const latest = new Map<string, [run: Run, cwd: string]>();

/** A hook may never return, so the wait has a limit. Brotli needs about 3 seconds a megabyte. */
const secondsFor = (bytes: number) => Math.round(30 + (10 * bytes) / 1e6);

/** Hooks and filesystems cannot pass between threads. */
const isCode = (value: unknown) => typeof value === "function" || isFileSystem(value);
const hasCode = (value: unknown): boolean =>
  isCode(value) || (typeof value === "object" && Object.values(value ?? {}).some(hasCode));

function generateAndWait({ plan, own, config }: Run, seconds: number): Outcome {
  if (hasCode(own))
    throw new Error("only the hooks and filesystems of a config file can run at exit");
  const { port1, port2 } = new threads.MessageChannel();
  const workerData: ExitWorkerData = {
    options: JSON.stringify(plan.options, (_, value) => (isCode(value) ? null : value)),
    origin: plan.origin,
    config: hasCode(plan.options) ? config : undefined,
    outputs: plan.rules.own,
    argv: process.argv,
    port: port2,
    isDone: new Int32Array(new SharedArrayBuffer(4)),
  };
  const script = packageUrl("dist/src/plugins/exit-worker.js");
  new threads.Worker(script, { workerData, transferList: [port2], execArgv: [] }).unref();
  Atomics.wait(workerData.isDone, 0, 0, seconds * 1000);
  const answer = threads.receiveMessageOnPort(port1);
  if (!answer) throw new Error(`generating did not finish within ${seconds} seconds`);
  return answer.message;
}

/** Embeds what was written since `run`. The errors of a run that nothing has fixed since still stand. */
function update(run: Run): Outcome {
  const { path: file } = run.plan.output;
  const now = takeSnapshot(run.plan);
  // A script may also move or delete the module once it has used it.
  const isRemoved = run.errors.length === 0 && !run.isPending && !existsSync(file);
  if (isRemoved || !needsUpdate(run.snapshot, now)) return { errors: run.errors, warnings: [] };
  const oldState = stateOfFile(file);
  const { errors, warnings } = generateAndWait(run, secondsFor(now?.bytes ?? 0));
  const news = warnings.filter((it) => !run.warnings.includes(it));
  if (stateOfFile(file) !== oldState) {
    const headline = `updated ${quote(file)} with what was written after the bundler's last hook:`;
    news.push([headline, ...listChanges(run.snapshot, now)].join("\n  "));
  }
  return { errors, warnings: news };
}

function onExit(code: number): void {
  // A script may have deleted the folder that it ended in.
  const home = tryOrUndefined(() => process.cwd());
  for (const [run, cwd] of latest.values()) {
    // A build that failed before its last hook has not shown these errors yet.
    let outcome: Outcome = { errors: run.errors, warnings: [] };
    try {
      if (code === 0 && existsSync(cwd)) {
        if (tryOrUndefined(() => process.cwd()) !== cwd) process.chdir(cwd);
        outcome = update(run);
      }
    } catch (error) {
      const problem = `the inputs of ${quote(run.plan.output.path)} changed after the bundler's last hook`;
      outcome.errors = [`${problem}, but ${messageOf(error)}. To embed them, ${RUN_THE_COMMAND}`];
    }
    for (const it of [...outcome.warnings, ...outcome.errors]) console.error(withPluginName(it));
    if (code === 0 && outcome.errors.length > 0) process.exitCode = 1;
  }
  if (home !== undefined) tryOrUndefined(() => process.chdir(home));
}

/**
 * Forgets every run that shares an input or a module with `plans`. A script may build each language
 * into `dist` in turn, and the first module has to keep the first language.
 */
export function forgetAtExit(plans: Plan[]): void {
  const pathsOf = (plan: Plan, cwd = ".") =>
    [plan.output.path, ...inputPaths(plan)].map((it) => path.resolve(cwd, it));
  const shared = plans.flatMap((plan) => pathsOf(plan));
  for (const [module, [run, cwd]] of latest) {
    if (pathsOf(run.plan, cwd).some((it) => shared.includes(it))) latest.delete(module);
  }
}

export function updateAtExit(runs: Run[]): void {
  for (const run of runs) {
    latest.set(path.resolve(run.plan.output.path), [run, process.cwd()]);
    if (!process.listeners("exit").includes(onExit)) process.on("exit", onExit);
  }
}
