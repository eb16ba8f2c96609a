import { EmbedAssetsError, messageOf, printable } from "../../base/errors.ts";
import { parseSize } from "../../base/sizes.ts";
import {
  callback,
  flag,
  isFileSystem,
  isNonEmptyString,
  isRecord,
  type OptionCheck,
  type OptionNamer,
  oneOf,
  patterns,
  validate,
} from "../../base/validate.ts";
import { selectionChecks } from "../../select/rules.ts";
import type { Progress } from "./report.ts";
import type { Controls, Options } from "./types.ts";

const isInput = (it: unknown) => isNonEmptyString(it) || isFileSystem(it);

const optionRules: Record<keyof Options, OptionCheck> = {
  ...selectionChecks,
  input: ["a path, a glob, a filesystem or a list of them", (it) => [it].flat().every(isInput)],
  mount: [
    '"<dir>=<input>", or an object from directories to inputs',
    (it) =>
      isRecord(it)
        ? Object.values(it).every(isInput)
        : [it].flat().every((text) => isNonEmptyString(text) && /^[^=]+=./s.test(text)),
  ],
  prefix: ["a directory name", (it) => it === "" || isNonEmptyString(it)],
  out: ["a file name", isNonEmptyString],
  allowEmpty: flag,
  gitignore: flag,
  eol: oneOf("preserve", "lf"),
  name: [
    "a JavaScript identifier",
    (it) => isNonEmptyString(it) && /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(it),
  ],
  comment: ["text", (it) => typeof it === "string"],
  compress: flag,
  noCompress: flag,
  store: patterns,
  level: [
    "a libdeflate level up to 12, or a whole number from 1 to 9",
    (it) => typeof it === "number" && /^([1-9]|1[0-2])$/.test(`${it}`),
  ],
  compressor: oneOf("fflate", "libdeflate", "zlib"),
  brotli: flag,
  http: flag,
  node: flag,
  plain: flag,
  pathExports: flag,
  leadingSlash: flag,
  solid: flag,
  split: flag,
  sidecar: flag,
  dev: flag,
  maxSize: [
    'a size such as "500kb" or "1.5 MB"',
    (it) => (isNonEmptyString(it) || typeof it === "number") && parseSize(it) !== undefined,
  ],
  check: flag,
  dryRun: flag,
  errorOnWarnings: flag,
  force: flag,
  transform: callback,
  rename: callback,
  watch: flag,
  json: flag,
  quiet: flag,
  verbose: flag,
};

export function validateOptions(value: unknown, nameOf?: OptionNamer): Options {
  validate(value, optionRules, nameOf);
  return value as Options;
}

/** Returns the controls, with an `onProgress` whose failure is an error of ours. */
export function checkControls(value: Controls): Controls {
  const workers: OptionCheck = ["a count", (it) => Number.isInteger(it) && Number(it) >= 0];
  const rules: Record<keyof Controls, OptionCheck> = {
    onProgress: callback,
    write: callback,
    workers,
  };
  validate(value, rules);
  function onProgress(progress: Progress): void {
    try {
      value.onProgress?.(progress);
    } catch (cause) {
      throw new EmbedAssetsError("HOOK", `onProgress failed: ${printable(messageOf(cause))}`, {
        cause,
      });
    }
  }
  return { ...value, onProgress };
}
