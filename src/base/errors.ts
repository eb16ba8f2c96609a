import { isMountedFile, isOnReadOnlyMount } from "./mounts.ts";
import { insertOptionNames } from "./option-names.ts";

/**
 * - `OPTION`: a flag, config key or argument is wrong.
 * - `INPUT`: an input is missing, unreadable, empty or clashes with another.
 * - `LIMIT`: a built-in limit or `maxSize` was passed, or there was a warning under `errorOnWarnings`.
 * - `HOOK`: `transform`, `rename` or `onProgress` threw, or a hook returned something unusable.
 * - `COMPRESS`: a compressor or its worker thread failed.
 * - `OUTPUT`: a file could not be, or must not be, written.
 * - `MODULE`: a generated module is damaged, or of a newer format.
 */
export type ErrorCode = "OPTION" | "INPUT" | "LIMIT" | "HOOK" | "COMPRESS" | "OUTPUT" | "MODULE";

const markedMessages = new WeakMap<Error, string>();

/**
 * The error of every failure that this package explains. Its message names the path or option,
 * the cause and the remedy.
 *
 * @example
 * await generate({ input: "public" }).catch((error) => {
 *   if (error instanceof EmbedAssetsError && error.code === "INPUT") console.error(error.path);
 * });
 */
export class EmbedAssetsError extends Error {
  override readonly name = "EmbedAssetsError";
  readonly code: ErrorCode;
  /** The file or directory at fault, when there is one. */
  readonly path: string | undefined;

  constructor(code: ErrorCode, message: string, details: { path?: string; cause?: unknown } = {}) {
    super(insertOptionNames(message), "cause" in details ? { cause: details.cause } : {});
    markedMessages.set(this, message);
    this.code = code;
    this.path = details.path;
  }
}

/** An error whose message starts with the path at fault. */
export function pathError(code: ErrorCode, path: string, problem: string): EmbedAssetsError {
  return new EmbedAssetsError(code, `${quote(path)} ${problem}`, { path });
}

/** Users' text for a message: quoted, and unable to break a line or drive a terminal. */
export function quote(text: string): string {
  return `"${printable(text)}"`;
}

/** Controls, line separators, and the marks that reorder text. */
const unprintable = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

const hex = (char: string, digits: number) => char.charCodeAt(0).toString(16).padStart(digits, "0");

export function printable(text: string): string {
  return text.replace(unprintable, (it) => (it > "\xff" ? `\\u${hex(it, 4)}` : `\\x${hex(it, 2)}`));
}

/** JSON that cannot drive a terminal either. */
export function printableJson(value: unknown): string {
  return JSON.stringify(value).replace(unprintable, (it) => `\\u${hex(it, 4)}`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The message with its options still marked. `message` names them by their keys. */
export function markedMessageOf(error: unknown): string {
  return (error instanceof Error && markedMessages.get(error)) || printable(messageOf(error));
}

export function systemCode(error: unknown): string | undefined {
  const code = typeof error === "object" && error !== null && "code" in error && error.code;
  return typeof code === "string" ? code : undefined;
}

export function isMissing(error: unknown): boolean {
  return systemCode(error) === "ENOENT" || systemCode(error) === "ENOTDIR";
}

/** The result of `action`, or `undefined` when the path that it needs does not exist. */
export function unlessMissing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

const explanations: Record<string, string> = {
  EACCES: "permission denied. Check its permissions",
  EPERM: "operation not permitted. Check its permissions",
  ENOENT: "it does not exist. Check the path",
  ENOTDIR: "part of the path is a file. Check the path",
  EEXIST: "a file is in the way. Move it, or choose another path",
  EISDIR: "it is a directory. Name a file",
  ENOSPC: "the disk is full. Free some space",
  EDQUOT: "the disk quota is used up. Free some space",
  EFBIG: "the file is larger than the system allows. Raise the limit",
  EROFS: "the filesystem is read-only. Choose another path",
};

/** Windows refuses to replace a file that is open, with the codes of a lack of permission. */
export function mayBeHeldOpen(error: unknown): boolean {
  const codes = process.platform === "win32" ? /^E(PERM|BUSY|ACCES)$/ : /^EBUSY$/;
  return codes.test(systemCode(error) ?? "");
}

function explain(error: unknown): string {
  if (mayBeHeldOpen(error))
    return "it may be open in another program. Close that, or check the file's permissions";
  return explanations[systemCode(error) ?? ""] ?? printable(messageOf(error));
}

/** Why `path` could not be written, where a mount is the cause and the error does not say so. */
function explainMount(path: string, error: unknown): string | undefined {
  const code = systemCode(error) ?? "";
  if (/^(EBUSY|EROFS|EACCES)$/.test(code) && isMountedFile(path))
    return "it is a mount point, which cannot be replaced. Mount its folder instead";
  // A recursive `mkdir` reports ENOENT for the folder that it could not create.
  return code === "ENOENT" && isOnReadOnlyMount(path) ? explanations.EROFS : undefined;
}

const verbs = { INPUT: "read", MODULE: "read", OUTPUT: "write" };

/** Turns a system error into one of ours that names `path`. */
export function toPathError(
  code: keyof typeof verbs,
  path: string,
  cause: unknown,
): EmbedAssetsError {
  if (cause instanceof EmbedAssetsError) return cause;
  const reason = (code === "OUTPUT" && explainMount(path, cause)) || explain(cause);
  const message = `cannot ${verbs[code]} ${quote(path)}: ${reason}.`;
  return new EmbedAssetsError(code, message, { path, cause });
}

/** Runs `action`, and explains its failure. */
export function withPathError<T>(code: keyof typeof verbs, path: string, action: () => T): T {
  try {
    return action();
  } catch (cause) {
    throw toPathError(code, path, cause);
  }
}
