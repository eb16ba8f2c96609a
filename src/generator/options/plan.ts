import { splitPath } from "../../../templates/paths.ts";
import { realLocation } from "../../base/disk-paths.ts";
import { EmbedAssetsError, quote } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import { parseSize } from "../../base/sizes.ts";
import { toList } from "../../base/validate.ts";
import { exportedNames, FEATURES, TYPE_EXPORTS } from "../../format/exports.ts";
import { describeOutput, type Output } from "../../format/output.ts";
import { outputRealPaths } from "../../format/output-places.ts";
import { chooseForm, chooseSizeRemedy, findOptionConflict } from "../../forms/choose.ts";
import type { Form, Target } from "../../forms/form.ts";
import { selectionRules } from "../../select/rules.ts";
import type { Input, Options } from "./types.ts";
import { validateOptions } from "./validate.ts";

export const DEFAULT_OUT = "assets.gen.ts";

export interface MountedInput {
  input: Input;
  /** The directory names that its contents land under. */
  at: string[];
  /** It was given to `mount`, where no shell can have expanded it. */
  isMount?: boolean;
}

/** The folders that a target's options came from. Each is a path from the working directory. */
export interface Origin {
  /** Where `!` inputs are matched from, if not from the working directory. */
  negationDir?: string | undefined;
  /** The folder of the config file, if there is one. */
  configDir?: string;
}

/** The key of an `Origin` among options. It is a symbol, so that it is no option that users can set. */
export const ORIGIN: unique symbol = Symbol("origin");

export type PlacedOptions = Options & { [ORIGIN]?: Origin | undefined };

/** One target's options, checked and with defaults filled in. */
export interface Plan extends Target {
  options: Options;
  origin: Origin;
  inputs: MountedInput[];
  /** The targets that run together with this one. */
  others: Plan[];
  form: Form;
  sizeRemedy: string;
  maxSize: number | undefined;
}

const reservedWords =
  "arguments await break case catch class const continue debugger default delete do else enum " +
  "eval export extends false finally for function if implements import in instanceof interface " +
  "let new null package private protected public return static super switch this throw true try " +
  "typeof var void while with yield __esModule __proto__";
const reservedNames = [
  ...reservedWords.split(" "),
  ...TYPE_EXPORTS,
  ...exportedNames(FEATURES.http),
];

export function mountsOf({ mount }: Options): [dir: string, input: Input][] {
  if (typeof mount === "object" && !Array.isArray(mount)) return Object.entries(mount);
  return toList<string>(mount).map((text) => {
    const cut = text.indexOf("=");
    return [text.slice(0, cut), text.slice(cut + 1)];
  });
}

function directoryNames(flag: string, dir: string): string[] {
  const slashed = dir.replaceAll("\\", "/");
  if (slashed.split("/").includes("..")) {
    const message = `${flag} ${quote(dir)} cannot hold "..". Name a directory inside the filesystem.`;
    throw new EmbedAssetsError("OPTION", message);
  }
  return splitPath(slashed);
}

function rejectConflicts(options: Options, inputs: MountedInput[]): void {
  const { check, watch, dryRun, json } = options;
  const toStdout = options.out === "-";
  const conflicts: [applies: unknown, message: string][] = [
    [
      check && watch,
      `${option("check", true)} runs once, so it cannot go with ${option("watch", true)}`,
    ],
    [
      check && dryRun,
      `${option("check", true)} already writes nothing, so it cannot go with ${option("dryRun", true)}`,
    ],
    [
      toStdout && json,
      `${option("json", true)} and ${option("out", "-")} cannot share standard output`,
    ],
    [
      toStdout && check,
      `${option("check", true)} needs a file to compare, so it cannot go with ${option("out", "-")}`,
    ],
    [
      toStdout && watch,
      `${option("watch", true)} needs a file to rewrite, so it cannot go with ${option("out", "-")}`,
    ],
  ];
  if (options.leadingSlash === false && !options.plain) {
    const message = `${option("leadingSlash", false)} needs ${option("plain", true)}. A filesystem already accepts paths with or without the slash.`;
    throw new EmbedAssetsError("OPTION", message);
  }
  const conflict =
    findOptionConflict({
      options,
      hasHooks: Boolean(options.transform || options.rename),
      hasFileSystemInput: inputs.some(({ input }) => typeof input !== "string"),
    }) ?? conflicts.find(([applies]) => applies)?.[1];
  if (conflict) throw new EmbedAssetsError("OPTION", `${conflict}. Drop one of them.`);
}

function companionOf({ split, sidecar }: Options): Output["companion"] {
  return sidecar ? "sidecar" : split ? "parts" : undefined;
}

function planTarget(target: PlacedOptions): Plan {
  const options = validateOptions(target);
  const prefix = directoryNames(option("prefix"), options.prefix ?? "");
  const inputs = [
    ...toList(options.input).map((input) => ({ input, at: prefix })),
    ...mountsOf(options).map(([dir, input]) => ({
      input,
      at: [...prefix, ...directoryNames(option("mount"), dir)],
      isMount: true,
    })),
  ];
  if (inputs.length === 0) {
    const message =
      'no input. Name a directory, a file or a glob, as in: embed-assets ./public, or { input: "public" }';
    throw new EmbedAssetsError("OPTION", message);
  }
  rejectConflicts(options, inputs);

  const name = options.name ?? "assets";
  const features = (["http", "node", "sidecar"] as const).flatMap((it) =>
    options[it] ? FEATURES[it] : [],
  );
  if ([...reservedNames, ...features.flatMap(exportedNames)].includes(name)) {
    const message = `${option("name")} ${quote(name)} is reserved by JavaScript or by another export. Choose another.`;
    throw new EmbedAssetsError("OPTION", message);
  }
  const { compressor = "fflate", level = 6, brotli = false } = options;
  if (level > 9 && compressor !== "libdeflate") {
    const message = `${option("level")} must be from 1 to 9 with ${compressor}, not ${level}. Up to 12 needs ${option("compressor", "libdeflate")}.`;
    throw new EmbedAssetsError("OPTION", message);
  }
  const origin = target[ORIGIN] ?? {};
  const compress = options.compress !== false && !options.noCompress;
  return {
    options,
    origin,
    inputs,
    others: [],
    form: chooseForm(options),
    sizeRemedy: chooseSizeRemedy(options),
    rules: {
      ...selectionRules(options),
      ...(options.eol === "lf" && { eol: "lf" }),
      ...(options.gitignore && { gitignoreTop: realLocation(origin.configDir ?? ".") }),
    },
    recipe: compress ? { compressor, level, brotli } : { compressor: "none" },
    output: describeOutput(options.out ?? DEFAULT_OUT, companionOf(options)),
    name,
    features,
    maxSize: options.maxSize === undefined ? undefined : parseSize(options.maxSize),
  };
}

/** Checks every target before any runs. No target embeds another's output. */
export function planTargets(targets: readonly Options[]): Plan[] {
  const plans = targets.map(planTarget);
  const outs = new Set<string>();
  for (const { output } of plans) {
    const real = realLocation(output.path);
    // Windows and macOS ignore case, which does not show in the path of a file that is not there yet.
    const location = /^(win32|darwin)$/.test(process.platform) ? real.toUpperCase() : real;
    if (outs.has(location)) {
      const message = `two targets write ${quote(output.path)}. Give each its own "out".`;
      throw new EmbedAssetsError("OPTION", message, { path: output.path });
    }
    outs.add(location);
  }
  const own = plans.flatMap(({ output }) => outputRealPaths(output));
  return plans.map((plan) => ({
    ...plan,
    rules: { ...plan.rules, own },
    others: plans.filter((it) => it !== plan),
  }));
}
