import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { realLocation } from "../base/disk-paths.ts";
import {
  EmbedAssetsError,
  messageOf,
  pathError,
  printable,
  quote,
  withPathError,
} from "../base/errors.ts";
import { toList } from "../base/validate.ts";
import { unlessStalled } from "../base/waiting.ts";
import { DEFAULT_OUT, mountsOf, ORIGIN, type PlacedOptions } from "./options/plan.ts";
import type { Input, Options } from "./options/types.ts";
import { validateOptions } from "./options/validate.ts";
import { isNegation } from "./scan/inputs.ts";

const defaultNames = ["ts", "mjs", "js", "json"].map((it) => `embed-assets.config.${it}`);

/** Every path in `dir` at which a config file would be found. */
export function configPaths(dir: string): string[] {
  return defaultNames.map((name) => path.join(dir, name));
}

/** The config file in `dir`, if there is one. */
export function findConfig(dir = "."): string | undefined {
  const [first, second] = configPaths(dir).filter((name) => existsSync(name));
  if (first && second) {
    throw pathError(
      "OPTION",
      first,
      `and ${quote(second)} both exist. Remove one, or pass --config.`,
    );
  }
  return first;
}

function readText(file: string): string {
  const bytes = withPathError("INPUT", file, () => readFileSync(file));
  const [first, second] = bytes;
  // UTF-16 shows in its byte order mark, or in the zero half of its first character.
  const isLittleEndian = (first === 0xff && second === 0xfe) || second === 0;
  const isBigEndian = (first === 0xfe && second === 0xff) || first === 0;
  const encoding = isLittleEndian ? "utf-16le" : isBigEndian ? "utf-16be" : "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text;
  } catch {
    // Bytes that do not decode get the same error as text with a NUL.
  }
  throw pathError("OPTION", file, "is neither UTF-8 nor UTF-16. Save it as UTF-8.");
}

async function parseJson(file: string, text: string): Promise<unknown> {
  const { parse, printParseErrorCode } = await import("jsonc-parser");
  const errors: Parameters<typeof parse>[1] = [];
  const value = parse(text, errors, { allowTrailingComma: true });
  const [error] = errors;
  if (!error) return value;
  const lines = text.slice(0, error.offset).split(/\r\n|[\r\n]/);
  const cause = printParseErrorCode(error.error)
    .replace(/\B(?=[A-Z])/g, " ")
    .toLowerCase();
  const where = `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
  throw pathError("OPTION", file, `is not valid JSON: ${cause} at ${where}.`);
}

async function runScript(file: string, text: string): Promise<unknown> {
  const { createJiti } = await import("jiti");
  const filename = realLocation(file);
  const jiti = createJiti(filename, {
    fsCache: false,
    moduleCache: false,
    interopDefault: false,
    // The config can import this package even where only npx has a copy of it.
    virtualModules: {
      "embed-assets": await import("./index.ts"),
      "embed-assets/fs": await import("../fs/index.ts"),
    },
  });
  try {
    // Transpiling keeps the file out of Node's module cache, so that --watch sees its edits.
    const exported = Object(
      await unlessStalled(jiti.evalModule(text, { filename, async: true, forceTranspile: true })),
    );
    return await unlessStalled(exported.__esModule ? exported.default : exported);
  } catch (cause) {
    const reason = printable(
      messageOf(cause).split("\nRequire stack")[0]?.replace(/\s+/g, " ") ?? "",
    );
    throw new EmbedAssetsError("OPTION", `${quote(file)} failed to load: ${reason}`, {
      path: file,
      cause,
    });
  }
}

/** Rewrites a target whose paths start at `dir`, so that they start at the working directory. */
export function rebasePaths(target: Options, dir: string): PlacedOptions {
  const locate = (file: string) =>
    dir === "." || path.isAbsolute(file) ? file : `${dir}/${file.replace(/^\.[\\/]/, "")}`;
  const locateInput = (input: Input) =>
    typeof input === "string" && !isNegation(input) ? locate(input) : input;
  const mounts = mountsOf(target).map(([at, input]) => [at, locateInput(input)] as const);
  const areStrings = typeof target.mount === "string" || Array.isArray(target.mount);
  return {
    ...target,
    [ORIGIN]: { negationDir: dir },
    input: toList(target.input).map(locateInput),
    mount: areStrings ? mounts.map((pair) => pair.join("=")) : Object.fromEntries(mounts),
    out: target.out === "-" ? "-" : locate(target.out ?? DEFAULT_OUT).replaceAll("\\", "/"),
  };
}

/** Reads and validates a config file. The paths in the result start at the working directory. */
export async function loadConfig(file: string): Promise<Options | Options[]> {
  const isJson = /\.jsonc?$/i.test(file);
  if (!isJson && !/\.[cm]?[jt]s$/.test(file)) {
    throw pathError("OPTION", file, "is not a config file. Use .ts, .mjs, .js or .json.");
  }
  const config = await (isJson ? parseJson : runScript)(file, readText(file));
  const targets = toList(config);
  if (targets.length === 0 || targets.some((it) => typeof it !== "object" || it === null)) {
    const how = isJson ? "hold" : "export by default";
    throw pathError("OPTION", file, `must ${how} an object of options, or an array of them.`);
  }
  const checked = targets.map((target, i) => {
    const where = Array.isArray(config) ? `target ${i + 1} of ${quote(file)}` : quote(file);
    const options = validateOptions(target, (key) => `the key ${quote(key)} in ${where}`);
    const dir = path.dirname(file);
    return { ...rebasePaths(options, dir), [ORIGIN]: { negationDir: dir, configDir: dir } };
  });
  return Array.isArray(config) ? checked : (checked[0] as Options);
}
