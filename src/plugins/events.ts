// All that an adapter needs in order to connect a bundler. A build that runs once reports:
//
//   foundRoot   before anything else
//   started     before the bundler reads a source. The ordinary targets are generated.
//   wrote       after each output. The `after` targets are tried, for later plugins to use.
//   finished    at the bundler's last hook. The `after` targets are updated, and may fail the build.
//
// or else `failed`, at any point. What is written after `finished` is left to exit.ts.
import type { Log, Outcome } from "./outcome.ts";

/** One of several things that make up a build: a compiler, or an environment or hook by its name. */
export type BuildPart = object | string | symbol;

/** What a bundler has just written. */
export interface WrittenBundle {
  /** Its folder. With none, the bundler or its plugins may have written anywhere. */
  dir?: string;
  /** A later part may import any `after` module, whatever this output is. */
  hasDependents?: boolean;
  /** More outputs of the same bundle are to come. */
  hasMore?: boolean;
  /** The bundler has left the files to a later plugin or to the script, which need not write them. */
  isInMemory?: boolean;
  /** The part that it belongs to, which stops being waited for after its last output. */
  part?: BuildPart | undefined;
}

/** `hasWritten` says that a module changed too, which the bundler's own watcher will notice. */
export type OutcomeListener = (outcome: Outcome, hasWritten: boolean) => void;

export interface BuildEvents {
  /** The absolute paths of the ordinary modules, for a bundler to watch. */
  readonly modules: string[];
  /** The errors of the latest run of the ordinary targets. */
  readonly errors: string[];

  /** Relative paths start at `root` if they lead nowhere from the working directory. */
  foundRoot(root: string): void;
  /** The build has another part, and ends only when each has finished or been skipped. */
  addedPart(part: BuildPart): void;
  skippedPart(part: BuildPart): void;
  /** `isWatching` says that the bundler answers a change with another build. */
  started(log: Log, isWatching?: boolean): Promise<void>;
  wrote(log: Log, output?: WrittenBundle): Promise<void>;
  /** The bundler has used the ordinary modules. It warns if their inputs have changed since. */
  usedModules(log: Log): void;
  /** The bundle has gone to the script in place of `wrote`, and may never be closed. */
  keptInMemory(log: Log): void;
  /** `hasUsedModules` is false for a part that the plugin does not run in. */
  finished(log: Log, part?: BuildPart, hasUsedModules?: boolean): Promise<void>;
  failed(): void;

  /** A dev server has started, which has no builds. `listener` gets the first outcome too. */
  startedServing(listener: OutcomeListener): Promise<void>;
  /** The watch or the dev server has ended, so that a change now causes no other build. */
  endedWatch(): void;
  /** Keeps the ordinary modules current, and calls `listener` when their errors or warnings change. */
  poll(listener: OutcomeListener): void;
  stopPolling(): void;
}
