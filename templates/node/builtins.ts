import type { FileSystem } from "../types.ts";
import type { NodeFs } from "./types.ts";

/**
 * Node's modules, which a generated module gets at run time so that it imports nothing. Each
 * ignore comment lets it compile in a project without Node's types.
 */
export interface Builtins {
  /** @ts-ignore */
  buffer: typeof import("node:buffer");
  /** @ts-ignore */
  crypto: typeof import("node:crypto");
  /** @ts-ignore */
  events: typeof import("node:events").EventEmitter;
  fs: NodeFs;
  /** @ts-ignore */
  os: typeof import("node:os");
  /** @ts-ignore */
  path: typeof import("node:path");
  /** @ts-ignore */
  process: typeof import("node:process");
  /** @ts-ignore */
  readline: typeof import("node:readline");
  /** @ts-ignore */
  stream: typeof import("node:stream");
  /** @ts-ignore */
  timers: typeof import("node:timers");
  /** @ts-ignore */
  url: typeof import("node:url");
}

export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  const found = Object(globalThis).process?.getBuiltinModule?.(`node:${name}`);
  if (found) return found;
  throw new Error(`embed-assets: this needs node:${name}, from process.getBuiltinModule`);
}

export function expectFileSystem(fs: FileSystem, caller: string): void {
  if (typeof fs?.walk === "function") return;
  throw new TypeError(`embed-assets: the first argument of ${caller} must be a filesystem`);
}
