// Checks the options and arguments that callers pass.
import { closest, distance } from "fastest-levenshtein";
import type { FileSystem } from "../../templates/types.ts";
import { EmbedAssetsError, printable, quote } from "./errors.ts";

export type OneOrMore<T> = T | readonly T[];

export function toList<T>(value: T | readonly T[] | undefined): T[] {
  return value === undefined ? [] : ([value].flat() as T[]);
}

/** What an option must be: in words for the error, and as a test. */
export type OptionCheck = [expected: string, accepts: (value: unknown) => boolean];

export function isFileSystem(value: unknown): value is FileSystem {
  const { stat, readdir, readFile, walk } = (value ?? {}) as Partial<FileSystem>;
  return [stat, readdir, readFile, walk].every((method) => typeof method === "function");
}

export const isNonEmptyString = (it: unknown): it is string =>
  typeof it === "string" && /^[^\0]+$/.test(it);
export const isRecord = (it: unknown): it is object =>
  Object.prototype.toString.call(it) === "[object Object]";
export const oneOf = (...choices: string[]): OptionCheck => [
  choices.map(quote).join(" or "),
  (it) => choices.includes(it as string),
];
export const flag: OptionCheck = ["true or false", (it) => typeof it === "boolean"];
export const callback: OptionCheck = ["a function", (it) => typeof it === "function"];
export const patterns: OptionCheck = [
  "a pattern or a list of patterns",
  (it) => [it].flat().every(isNonEmptyString),
];

/** What other tools call our options, where that is too different for edit distance to suggest. */
const synonyms = new Map([
  ["output", "out"],
  ["outfile", "out"],
  ["dir", "input"],
  ["src", "input"],
  ["entry", "input"],
  ["ignore", "exclude"],
  ["gzip", "compress"],
  ["skip", "exclude"],
  ["hidden", "dot"],
  ["overwrite", "force"],
]);

export function synonymOf(name: string): string | undefined {
  return synonyms.get(name.toLowerCase());
}

function suggestKey(key: string, known: string[]): string {
  const guess = synonymOf(key) ?? closest(key, known);
  const isNear = synonymOf(key) || distance(key, guess) <= 1 + key.length / 3;
  return isNear && known.includes(guess)
    ? `Did you mean ${quote(guess)}?`
    : `The options are ${known.join(", ")}.`;
}

function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return `[${value.map(describe).join(", ")}]`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return printable(String(value));
  const className = value.constructor?.name;
  return isRecord(value) ? "this object" : `this ${className}`;
}

/** Names an option for a message, as the user wrote it. */
export type OptionNamer = (key: string) => string;

const asKey: OptionNamer = (key) => `the option ${quote(key)}`;

export function validate(
  value: unknown,
  rules: Record<string, OptionCheck>,
  nameOf: OptionNamer = asKey,
): void {
  if (!isRecord(value)) {
    throw new EmbedAssetsError("OPTION", `options must be an object, not ${describe(value)}.`);
  }
  for (const [key, given] of Object.entries(value)) {
    const rule = Object.hasOwn(rules, key) ? rules[key] : undefined;
    if (!rule) {
      const hint = suggestKey(key, Object.keys(rules));
      throw new EmbedAssetsError("OPTION", `${nameOf(key)} is unknown. ${hint}`);
    }
    if (given !== undefined && !rule[1](given)) {
      const message = `${nameOf(key)} must be ${rule[0]}, not ${describe(given)}.`;
      throw new EmbedAssetsError("OPTION", message);
    }
  }
}

/** Throws an error that shows `usage`, unless a function's positional arguments are right. */
export function expectArguments(areRight: boolean, usage: string): void {
  if (!areRight) throw new EmbedAssetsError("OPTION", `wrong arguments. Call it as ${usage}.`);
}
