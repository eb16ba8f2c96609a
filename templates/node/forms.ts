import { builtin } from "./builtins.ts";
import { abortError, rejectArgument } from "./errors.ts";

export type AnyFunction = (...args: unknown[]) => unknown;

function refuseIfAborted(args: unknown[]): void {
  const { signal } = Object(args[1]);
  if (signal?.aborted) throw abortError(signal);
}

/** The promise form of a synchronous function. */
export function withPromise(operation: AnyFunction): (...args: unknown[]) => Promise<unknown> {
  return async (...args: unknown[]) => {
    refuseIfAborted(args);
    return operation(...args);
  };
}

/**
 * The callback form of `operation`, which returns the callback's arguments after the error. As in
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
    builtin("timers").setImmediate(() => callback(...outcome));
  };
}

/** Lets `using` and `await using` close an object, on hosts that have them. */
export function disposable<T extends object>(target: T, close: () => void): T {
  const { dispose, asyncDispose } = Object(Symbol);
  return Object.assign(target, dispose && { [dispose]: close, [asyncDispose]: withPromise(close) });
}
