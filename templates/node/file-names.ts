// Which names a disk can hold. `toDirectory` and `extract` both ask here.

/** Why `path` cannot be written below a folder, or `undefined` if it can. The text follows the path. */
export function fileNameProblem(path: string, platform: string): string | undefined {
  const isWindows = platform === "win32";
  const names = path.split("/").slice(1);
  const windowsSyntax = /[\\:*?"<>|]|[^ -\uffff]|[. ]$/;
  const windowsDevice = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d\xb9\xb2\xb3]) *(\.|$)/i;
  const isUnsafe = (name: string) =>
    /^\.{0,2}$|\0/.test(name) ||
    (isWindows && (windowsSyntax.test(name) || windowsDevice.test(name)));
  if (!path.startsWith("/") || names.some(isUnsafe)) return "is not a safe file name here";
  const countsBytes = !isWindows && platform !== "darwin";
  const lengthOf = (name: string) =>
    countsBytes ? new TextEncoder().encode(name).length : name.length;
  return names.some((it) => lengthOf(it) > 255) ? "has too long a name for a file here" : undefined;
}

/** The first two of `paths` that differ only in case. */
export function findCaseClash(paths: string[]): [string, string] | undefined {
  const seen = new Map<string, string>();
  for (const path of paths) {
    const folded = path.toUpperCase().toLowerCase();
    const earlier = seen.get(folded);
    if (earlier !== undefined) return [earlier, path];
    seen.set(folded, path);
  }
  return undefined;
}
