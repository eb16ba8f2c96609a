const errorMessages: Record<string, string> = {
  ENOENT: "no such file or directory",
  EISDIR: "illegal operation on a directory",
  ENOTDIR: "not a directory",
  EBADF: "bad file descriptor",
  EINVAL: "invalid argument",
};

/** Throws an error shaped like those of `node:fs`. `hint` follows the message. */
export function fail(
  code: string,
  syscall: string,
  path: string,
  detail?: string,
  hint = "",
): never {
  const message = `${code}: ${detail ?? errorMessages[code] ?? "failed"}, ${syscall} '${path}'${hint}`;
  throw Object.assign(new Error(message), { code, syscall, path });
}
