import { EmbedAssetsError, pathError } from "./errors.ts";
import { option } from "./option-names.ts";
import { formatSize } from "./sizes.ts";

export const MAX_FILE_BYTES: number = 256 * 2 ** 20;
const MAX_INPUT_BYTES: number = 2 ** 30;
export const MAX_ENTRIES = 200_000;
export const MAX_DEPTH = 128;
/** V8 cannot load a longer source. */
const MAX_MODULE_BYTES = 500e6;

const EXCLUDE = `Leave files out with ${option("exclude")}`;

/** Returns a function that counts one entry and gives the bytes so far. It throws at a limit. */
export function createLimitCounter(
  remedy: string = EXCLUDE,
): (origin: string, depth: number, size: number) => number {
  let entries = 0;
  let bytes = 0;
  return (origin, depth, size) => {
    entries++;
    bytes += size;
    const refuse = (problem: string) => pathError("LIMIT", origin, `${problem}. ${remedy}.`);
    checkFileSize(origin, size, remedy);
    if (depth > MAX_DEPTH) throw refuse(`nests directories past the limit of ${MAX_DEPTH}`);
    if (bytes > MAX_INPUT_BYTES) throw refuse("takes the inputs past the limit of 1 GiB");
    if (entries > MAX_ENTRIES) throw refuse("takes the inputs past the limit of 200,000 entries");
    return bytes;
  };
}

export function checkFileSize(origin: string, size: number, remedy: string = EXCLUDE): void {
  if (size <= MAX_FILE_BYTES) return;
  const problem = `is ${formatSize(size)}, past the limit of 256 MiB a file. ${remedy}.`;
  throw pathError("LIMIT", origin, problem);
}

/** `remedy` says how this form of module can be made smaller. */
export function checkModuleSize(path: string, size: number, remedy: string): void {
  if (size <= MAX_MODULE_BYTES) return;
  const message = `the module would pass 500 MB, which V8 cannot load. ${remedy}`;
  throw new EmbedAssetsError("LIMIT", message, { path });
}
