import { builtin } from "./builtins.ts";
import { abortError, rejectArgument } from "./errors.ts";

export type AnyFunction = (...args: unknown[]) => unknown;

/** The error for a call whose options have a signal that has been aborted. */
function abortErrorOf(args: unknown[]): Error | undefined {
  const { signal } = Object(args[1]);
  return signal?.aborted ? abortError(signal) : undefined;
}

function refuseIfAborted(args: unknown[]): void {
  const error = abortErrorOf(args);
  if (error) throw error;
}

/** The promise version of a synchronous function. */
export function withPromise(operation: AnyFunction): (...args: unknown[]) => Promise<unknown> {
  return async (...args: unknown[]) => {
    refuseIfAborted(args);
    const result = operation(...args);
    // Node is still reading when the call returns, so the caller can still abort.
    if (Object(args[1]).signal) await new Promise((done) => builtin("timers").setImmediate(done));
    refuseIfAborted(args);
    return result;
  };
}

/**
 * The callback version of `operation`, which returns the callback's arguments after the error. As in
 * Node, a bad argument throws at once, and any other failure goes to the callback.
 */
export function withCallback(operation: (...args: unknown[]) => unknown[]): AnyFunction {
  return (...args: unknown[]) => {
    const callback = args.pop();
    if (typeof callback !== "function") {
      rejectArgument("INVALID_ARG_TYPE", "The callback must be a function");
    }
    let outcome: unknown[];
    try {
      refuseIfAborted(args);
      outcome = [null, ...operation(...args).filter((it) => it !== undefined)];
    } catch (error) {
      if (/^ERR_(INVALID|OUT_OF)/.test(Object(error).code)) throw error;
      outcome = [error];
    }
    builtin("timers").setImmediate(() => {
      const aborted = !outcome[0] && abortErrorOf(args);
      callback(...(aborted ? [aborted] : outcome));
    });
  };
}

/** Lets `using` and `await using` close an object, on hosts that have them. */
export function disposable<T extends object>(target: T, close: () => void): T {
  const { dispose, asyncDispose } = Object(Symbol);
  return Object.assign(target, dispose && { [dispose]: close, [asyncDispose]: withPromise(close) });
}
