import { fail } from "../errors.ts";
import { tryOrUndefined } from "../host.ts";
import {
  hostModule,
  placeInBunExecutable,
  placeInMemory,
  placeInNodeExecutable,
  placeOnDisk,
  type SidecarPlace,
} from "./places.ts";
import type { SidecarSource } from "./types.ts";

/** Gives a path or URL at which the sidecar may be. It may throw, or give nothing. */
export type SidecarGuess = () => string | undefined;

/** Gives a place, if this host has it. */
export type PlaceFinder = () => SidecarPlace | undefined;

function bunRootOf(path: string): string | undefined {
  return /^(\/\$bunfs|B:[\\/]~BUN)[\\/]root[\\/]/.exec(path)?.[0];
}

/** `location` is a path or a file URL. A host without files has no such place. */
function placeAt(location: string): SidecarPlace | undefined {
  const path = location.startsWith("file:")
    ? hostModule("node:url")?.fileURLToPath(location)
    : location;
  const root = path && bunRootOf(path);
  if (root) return placeInBunExecutable(root, path.slice(root.length));
  // A URL such as `https:` or `data:` cannot be read synchronously.
  if (/^(data:|blob:|\w{2,}:\/\/)/.test(path) || !hostModule("node:fs")) return undefined;
  return placeOnDisk(hostModule("node:path").resolve(path));
}

/** An executable has only its own files, since a path on disk would be that of the build machine. */
function placeInExecutable(name: string): SidecarPlace | undefined {
  const { Bun, Deno } = Object(globalThis);
  const root = Bun && bunRootOf(Bun.main);
  if (root) return placeInBunExecutable(root, name);
  // Deno takes long to load node:sea, and has no use for it.
  const isNodeExecutable = !Bun && !Deno && tryOrUndefined(() => hostModule("node:sea").isSea());
  return isNodeExecutable ? placeInNodeExecutable(name) : undefined;
}

interface StackFrame {
  getFileName?(): string | undefined;
  getScriptNameOrSourceURL?(): string | undefined;
}

/** The path or URL of the file that holds this code. The text of a stack trace would follow source maps. */
function runningFile(): string {
  const errors = Object(Error);
  const { prepareStackTrace } = errors;
  // Code that a dev server evaluates has only a `sourceURL`.
  errors.prepareStackTrace = (_: Error, [call]: StackFrame[]) =>
    call?.getFileName?.() ?? call?.getScriptNameOrSourceURL?.();
  try {
    return new Error().stack as string;
  } finally {
    errors.prepareStackTrace = prepareStackTrace;
  }
}

/** Bun and Deno apply source maps even to `runningFile`, so there the program's entry point counts too. */
function entryPoint(): string {
  const { Bun, Deno, process } = Object(globalThis);
  return (Bun || Deno) && process.argv[1];
}

const lastName = /[^\\/]*$/;

function besideFile(file: string, name: string): string {
  return file.replace(lastName, () => (file.startsWith("file:") ? encodeURIComponent(name) : name));
}

/** Where to look for the sidecar `name`, in order. */
export function usualPlaces(name: string, guesses: SidecarGuess[]): PlaceFinder[] {
  const inExecutable = placeInExecutable(name);
  if (inExecutable) return [() => inExecutable];
  // A bundler may drop the guesses, or fix them to the build machine. webpack renames the file, and
  // puts its `publicPath` in front.
  const bundledName = () =>
    decodeURIComponent(lastName.exec(guesses[0]?.() ?? name)?.[0] as string);
  const inBundle: SidecarGuess[] = [
    () => besideFile(runningFile(), name),
    () => besideFile(runningFile(), bundledName()),
    () => besideFile(guesses[guesses.length - 1]?.() as string, bundledName()),
    () => besideFile(entryPoint(), name),
  ];
  return guesses
    .concat(inBundle)
    .map((guess) => () => tryOrUndefined(() => placeAt(guess() as string)));
}

export function placeOfSource(name: string, source: SidecarSource): SidecarPlace | undefined {
  if (ArrayBuffer.isView(source))
    return placeInMemory(new Uint8Array(source.buffer, source.byteOffset, source.byteLength));
  // `instanceof` would refuse a value from another realm, as under Jest.
  const { byteLength, href = source } = Object(source);
  if (byteLength !== undefined) return placeInMemory(new Uint8Array(source as ArrayBuffer));
  if (typeof href === "string") return placeAt(href);
  return fail(
    "EINVAL",
    "open",
    name,
    "openSidecar takes a path, a file URL, an ArrayBuffer or a view of one",
  );
}
