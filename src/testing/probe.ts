import { inspect, isDeepStrictEqual } from "node:util";
import type { Stats } from "../../templates/types.ts";
import { messageOf, printable } from "../base/errors.ts";

/** Checks about one path. One that fails or throws is recorded as a problem, and the rest still run. */
export interface Probe {
  equal(what: string, actual: () => unknown, expected: unknown): void;
  /** Expects an error with this `code`, a `syscall` and a `path`. */
  fails(what: string, code: string, action: () => unknown): void;
  /** Returns the result, or `undefined` when the action threw. */
  attempt<T>(what: string, action: () => T): T | undefined;
}

function show(value: unknown): string {
  return inspect(value, {
    breakLength: Infinity,
    compact: true,
    maxArrayLength: 8,
    maxStringLength: 80,
  });
}

/** Makes a `Buffer` compare equal to a `Uint8Array` of the same bytes. */
function comparable(value: unknown): unknown {
  return value instanceof Uint8Array ? new Uint8Array(value) : value;
}

export function createProbe(path: string, problems: string[]): Probe {
  const report = (problem: string) => void problems.push(printable(`${path}: ${problem}`));
  const probe: Probe = {
    attempt(what, action) {
      try {
        return action();
      } catch (error) {
        return report(`${what} threw ${messageOf(error)}`);
      }
    },
    equal(what, actual, expected) {
      probe.attempt(what, () => {
        const value = actual();
        if (isDeepStrictEqual(comparable(value), comparable(expected))) return;
        report(`${what} gave ${show(value)}, not ${show(expected)}`);
      });
    },
    fails(what, code, action) {
      try {
        action();
        report(`${what} did not fail with ${code}`);
      } catch (error) {
        const thrown: Partial<NodeJS.ErrnoException> =
          typeof error === "object" ? (error ?? {}) : {};
        if (thrown.code !== code) report(`${what} failed with ${thrown.code}, not ${code}`);
        else if (typeof thrown.syscall !== "string" || typeof thrown.path !== "string") {
          report(`${what} failed with no syscall or no path`);
        }
      }
    },
  };
  return probe;
}

/** Stats as plain data, to compare. */
export function snapshot(stats: Stats): Record<string, unknown> {
  const { name, path, size, mode, contentType, sha256, gzipSize } = stats;
  const kind = { isFile: stats.isFile(), isDirectory: stats.isDirectory() };
  return {
    name,
    path,
    size,
    mode,
    mtime: stats.mtime.getTime(),
    ...kind,
    contentType,
    sha256,
    gzipSize,
  };
}
