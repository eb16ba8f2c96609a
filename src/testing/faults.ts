import { fail } from "../../templates/errors.ts";
import { splitPath } from "../../templates/paths.ts";
import type { FileHandle, FileSystem } from "../../templates/types.ts";
import { EmbedAssetsError, quote } from "../base/errors.ts";
import { toList } from "../base/validate.ts";
import { blockFor } from "../base/waiting.ts";
import { PatternSet } from "../select/patterns.ts";

/** A method of a filesystem or of a handle. `read` also stands for every one that gives contents. */
export type Operation = keyof FileSystem | keyof FileHandle;

export interface FaultRule {
  /** @default every operation but `close` */
  operation?: Operation | readonly Operation[] | undefined;
  /** A pattern, read as `--include` reads it. @default every path */
  path?: string | RegExp | undefined;
  /** The error's `code`. @default "EIO", or no error when there is a `delay` */
  code?: string | undefined;
  /** Milliseconds for which the call blocks first, as on a slow disk. @default 0 */
  delay?: number | undefined;
  /** How many matching calls succeed first. @default 0 */
  after?: number | undefined;
  /** Fail one call only. @default false */
  once?: boolean | undefined;
}

export interface FaultyFileSystem extends FileSystem {
  /** How many calls were made, failed ones too. The arguments narrow it as in a rule. */
  calls(operation?: FaultRule["operation"], path?: FaultRule["path"]): number;
}

type Call = { operation: Operation; names: string[] };

const fileSystemOperations = [
  ...["open", "stat", "exists", "readdir", "readFile", "gzipBytes", "brotliBytes"],
  ...["walk", "glob", "sub"],
] as (keyof FileSystem)[];
const handleOperations = [
  ...["stat", "read", "readAt", "seek", "readdir", "gzipBytes"],
  ...["bytes", "text", "json", "stream", "close"],
] as (keyof FileHandle)[];
const givesContents = /^(read(File|At)?|(gzip|brotli)Bytes|bytes|text|json|stream)$/;

function rejectRule(problem: string): never {
  throw new EmbedAssetsError("OPTION", `withFaults: ${problem}.`);
}

function callMatcher({ operation, path }: FaultRule): (call: Call) => boolean {
  const chosen = toList(operation);
  const known = new Set([...fileSystemOperations, ...handleOperations]);
  for (const name of chosen) {
    if (!known.has(name)) rejectRule(`${quote(name)} is not one of ${[...known].join(", ")}`);
  }
  if (typeof (path ?? "") !== "string" && !(path instanceof RegExp)) {
    rejectRule('"path" must be one pattern or a regular expression');
  }
  const pattern = typeof path === "string" ? new PatternSet([path]) : path;
  return (call) => {
    const isRead = chosen.includes("read") && givesContents.test(call.operation);
    if (chosen.length > 0 && !chosen.includes(call.operation) && !isRead) return false;
    if (pattern instanceof RegExp) return `/${call.names.join("/")}`.search(pattern) >= 0;
    return !pattern || pattern.matches(call.names, true);
  };
}

/** Returns a function that counts and delays matching calls, and gives the code to fail with. */
function compileRule(rule: FaultRule): (call: Call) => string | undefined {
  const { operation, path, delay, after = 0, once = false, ...rest } = rule;
  const { code = delay === undefined ? "EIO" : undefined, ...unknown } = rest;
  for (const key of Object.keys(unknown)) {
    rejectRule(`${quote(key)} is not one of operation, path, code, delay, after, once`);
  }
  if (!Number.isInteger(after) || after < 0) rejectRule('"after" must be a count');
  if (delay !== undefined && !(Number.isFinite(delay) && delay >= 0)) {
    rejectRule('"delay" must be a number of milliseconds');
  }
  const isMatch = callMatcher({ operation, path });
  let matchCount = 0;
  return (call) => {
    if (!isMatch(call) || (!operation && call.operation === "close")) return undefined;
    matchCount++;
    if (once ? matchCount !== after + 1 : matchCount <= after) return undefined;
    if (delay) blockFor(delay);
    return code;
  };
}

/**
 * `fs`, with chosen calls failing. Handles and `sub` views obey the rules; `get` counts as `open`.
 *
 * @example
 * const faulty = withFaults(assets, { operation: "read", path: "*.css", code: "EACCES" });
 * assert.throws(() => faulty.readFile("style.css"), { code: "EACCES" });
 * faulty.calls("readFile"); // 1
 */
export function withFaults<Wrapped extends FileSystem>(
  fs: Wrapped,
  rules: FaultRule | readonly FaultRule[] = [],
): FaultyFileSystem & Pick<Wrapped, Extract<keyof Wrapped, "get">> {
  const compiled = toList(rules).map(compileRule);
  const log: Call[] = [];

  function intercept(operation: Operation, names: string[]): void {
    log.push({ operation, names });
    const code = compiled.map((rule) => rule({ operation, names })).find(Boolean);
    if (code) fail(code, operation, `/${names.join("/")}`, "injected fault");
  }

  function wrapHandle(handle: FileHandle, names: string[]): FileHandle {
    const methods = handleOperations.map((operation) => [
      operation,
      (...args: unknown[]) => {
        intercept(operation, names);
        return Reflect.apply(handle[operation], handle, args);
      },
    ]);
    return Object.fromEntries(methods);
  }

  function wrap(inner: FileSystem, root: string[]): FileSystem {
    const methods = fileSystemOperations.map((operation) => [
      operation,
      (...args: unknown[]) => {
        const path = operation !== "glob" && typeof args[0] === "string" ? args[0] : "/";
        const names = [...root, ...splitPath(path)];
        intercept(operation, names);
        const result = Reflect.apply(inner[operation], inner, args);
        if (operation === "open") return wrapHandle(result, names);
        return operation === "sub" ? wrap(result, names) : result;
      },
    ]);
    return Object.fromEntries(methods);
  }

  const wrapped = wrap(fs, []);
  const calls: FaultyFileSystem["calls"] = (operation, path) =>
    log.filter(callMatcher({ operation, path })).length;
  return { ...wrapped, ...("get" in fs && { get: wrapped.open }), calls } as FaultyFileSystem &
    Wrapped;
}
