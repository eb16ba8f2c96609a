import { closest, distance } from "fastest-levenshtein";
import type { FileSystem } from "../../templates/types.ts";
import { EmbedAssetsError, printable, quote } from "../errors.ts";
import { parseSize } from "../sizes.ts";
import { parseTime } from "./time.ts";
import type { Controls, Options, Selection } from "./types.ts";

type Rule = [expected: string, accepts: (value: unknown) => boolean];

export function isFileSystem(value: unknown): value is FileSystem {
  const { stat, readdir, readFile, walk } = Object(value);
  return [stat, readdir, readFile, walk].every((method) => typeof method === "function");
}

const isText = (it: unknown): it is string => typeof it === "string" && /^[^\0]+$/.test(it);
const isInput = (it: unknown) => isText(it) || isFileSystem(it);
export const isRecord = (it: unknown): it is object =>
  Object.prototype.toString.call(it) === "[object Object]";
const oneOf = (...choices: string[]): Rule => [
  choices.map(quote).join(" or "),
  (it) => choices.includes(it as string),
];
const flag: Rule = ["true or false", (it) => typeof it === "boolean"];
const callback: Rule = ["a function", (it) => typeof it === "function"];
const patterns: Rule = ["a pattern or a list of patterns", (it) => [it].flat().every(isText)];

const selectionRules: Record<keyof Selection, Rule> = {
  include: patterns,
  exclude: patterns,
  dot: flag,
  symlinks: oneOf("follow", "skip", "error"),
  emptyDirs: flag,
  mtime: [
    '"none", "preserve", an ISO date or Unix seconds, from 1970 to 9999',
    (it) => it === "none" || it === "preserve" || parseTime(it) !== undefined,
  ],
  mode: oneOf("fixed", "preserve"),
};

const optionRules: Record<keyof Options, Rule> = {
  ...selectionRules,
  input: ["a path, a glob, a filesystem or a list of them", (it) => [it].flat().every(isInput)],
  mount: [
    '"<dir>=<input>", or an object from directories to inputs',
    (it) =>
      isRecord(it)
        ? Object.values(it).every(isInput)
        : [it].flat().every((text) => isText(text) && /^[^=]+=./s.test(text)),
  ],
  prefix: ["a directory name", (it) => it === "" || isText(it)],
  out: ["a file name", isText],
  allowEmpty: flag,
  name: [
    "a JavaScript identifier",
    (it) => isText(it) && /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(it),
  ],
  comment: ["text", (it) => typeof it === "string"],
  compress: flag,
  noCompress: flag,
  store: patterns,
  level: ["a whole number from 1 to 9", (it) => typeof it === "number" && /^[1-9]$/.test(`${it}`)],
  compressor: oneOf("fflate", "zlib"),
  brotli: flag,
  http: flag,
  split: flag,
  dev: flag,
  maxSize: [
    'a size such as "500kb" or "1.5 MB"',
    (it) => (isText(it) || typeof it === "number") && parseSize(it) !== undefined,
  ],
  check: flag,
  dryRun: flag,
  force: flag,
  transform: callback,
  rename: callback,
  watch: flag,
  json: flag,
  quiet: flag,
  verbose: flag,
};

/** Names that other tools use, which are too far from ours for a spelling guess. */
const synonyms = new Map([
  ["output", "out"],
  ["outfile", "out"],
  ["dir", "input"],
  ["src", "input"],
  ["entry", "input"],
  ["ignore", "exclude"],
  ["gzip", "compress"],
]);

function suggestKey(key: string, known: string[]): string {
  const guess = synonyms.get(key.toLowerCase()) ?? closest(key, known);
  const isNear = synonyms.has(key.toLowerCase()) || distance(key, guess) <= 1 + key.length / 3;
  return isNear && known.includes(guess)
    ? `Did you mean ${quote(guess)}?`
    : `The options are ${known.join(", ")}.`;
}

function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return `[${value.map(describe).join(", ")}]`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return printable(String(value));
  return isRecord(value) ? "this object" : `this ${Object(value).constructor?.name}`;
}

/** Spells an option for a message, as the user wrote it. */
export type Spelling = (key: string) => string;

const asKey: Spelling = (key) => `the option ${quote(key)}`;

function validate(value: unknown, rules: Record<string, Rule>, spell: Spelling): void {
  if (!isRecord(value)) {
    throw new EmbedAssetsError("OPTION", `options must be an object, not ${describe(value)}.`);
  }
  for (const [key, given] of Object.entries(value)) {
    const rule = Object.hasOwn(rules, key) ? rules[key] : undefined;
    if (!rule) {
      const hint = suggestKey(key, Object.keys(rules));
      throw new EmbedAssetsError("OPTION", `${spell(key)} is unknown. ${hint}`);
    }
    if (given !== undefined && !rule[1](given)) {
      const message = `${spell(key)} must be ${rule[0]}, not ${describe(given)}.`;
      throw new EmbedAssetsError("OPTION", message);
    }
  }
}

export function validateOptions(value: unknown, spell: Spelling = asKey): Options {
  validate(value, optionRules, spell);
  return value as Options;
}

export function validateSelection(value: unknown): Selection {
  validate(value, selectionRules, asKey);
  return value as Selection;
}

export function validateControls(value: unknown): void {
  const workers: Rule = ["a count", (it) => Number.isInteger(it) && Number(it) >= 0];
  const rules: Record<keyof Controls, Rule> = { onProgress: callback, write: callback, workers };
  validate(value, rules, asKey);
}

export function validateExtractOptions(value: unknown): void {
  const fs: Rule = ["shaped like node:fs", (it) => typeof Object(it).writeFileSync === "function"];
  validate(value, { force: flag, fs }, asKey);
}

/** For the functions that take no options object. */
export function expectArguments(areRight: boolean, usage: string): void {
  if (!areRight) throw new EmbedAssetsError("OPTION", `wrong arguments. Call it as ${usage}.`);
}
