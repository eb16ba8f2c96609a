// Finds out how a path is mounted, to explain why it could not be written.
import { accessSync, constants, existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { tryOrUndefined } from "../../templates/host.ts";

/** Whether a file is mounted by itself, as `docker run -v` can do. Only Linux tells. */
export function isMountedFile(file: string): boolean {
  const isMounted = () => {
    // The fifth field of each line is a mount point, with octal escapes.
    const points = readFileSync("/proc/self/mountinfo", "utf8")
      .split("\n")
      .map((line) =>
        line
          .split(" ")[4]
          ?.replace(/\\(\d{3})/g, (_, it) => String.fromCharCode(Number.parseInt(it, 8))),
      );
    return statSync(file).isFile() && points.includes(realpathSync(file));
  };
  return tryOrUndefined(isMounted) ?? false;
}

/** Whether `file`, or the nearest folder above it that exists, lies on a read-only filesystem. */
export function isOnReadOnlyMount(file: string): boolean {
  if (!existsSync(file) && path.dirname(file) !== file)
    return isOnReadOnlyMount(path.dirname(file));
  try {
    accessSync(file, constants.W_OK);
    return false;
  } catch (error) {
    return Object(error).code === "EROFS";
  }
}
