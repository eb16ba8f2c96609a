// A plugin's relative paths start at the working directory if they lead somewhere from there, and
// otherwise at the bundler's root. The two differ in `vite build packages/web`, for example.
import { existsSync } from "node:fs";
import path from "node:path";
import { tryOrUndefined } from "../../templates/host.ts";
import { isInside, realLocation } from "../base/disk-paths.ts";
import { quote } from "../base/errors.ts";
import { configPaths, findConfig, rebasePaths } from "../generator/config.ts";
import { planConfig } from "../generator/generate.ts";
import { DEFAULT_OUT, type Plan } from "../generator/options/plan.ts";
import type { Options } from "../generator/options/types.ts";
import { isNegation, openInputs } from "../generator/scan/inputs.ts";
import { scan } from "../generator/scan/scan.ts";

/** Whether `input` exists and, for a glob, matches. One that cannot be read counts as found. */
function isFound(input: string): boolean {
  const found = tryOrUndefined(() => {
    const [plan] = planConfig({ input, dot: true, allowEmpty: true }) as [Plan];
    const [source] = openInputs(plan);
    return Boolean(source?.root) && (!source?.locator.glob || scan(plan).assets.length > 0);
  });
  return found ?? true;
}

/** The paths and globs that `plan` embeds. */
export function inputPaths({ inputs }: Plan): string[] {
  return inputs.flatMap(({ input }) =>
    typeof input === "string" && !isNegation(input) ? input : [],
  );
}

/** Whether a file that is written to `dir` could be one that `plan` embeds. */
export function mayEmbed(plan: Plan, dir: string): boolean {
  const written = realLocation(dir);
  return (tryOrUndefined(() => openInputs(plan)) ?? []).some(({ locator }) => {
    const input = locator.dir && realLocation(path.join(locator.dir, locator.file ?? ""));
    return isInside(written, input) || isInside(input, written);
  });
}

export function missingInputs(plan: Plan): string[] {
  return inputPaths(plan).filter((input) => !isFound(input));
}

/** Chooses between the working directory and the root, and collects the warnings that this gives. */
export class PathChooser {
  readonly warnings: string[] = [];
  /** For each target whose inputs are in neither folder, its plan in the folder that was not chosen. */
  readonly otherFolderPlans: Plan[] = [];
  /** Relative to the working directory, and "." if the two are the same. */
  readonly #root: string;

  constructor(root: string) {
    this.#root = realLocation(root) === realLocation(".") ? "." : path.relative(".", root);
  }

  /** The folders that are searched, in order. */
  get places(): string[] {
    return [...new Set([".", this.#root])];
  }

  #atRoot(file: string): string {
    return path.join(this.#root, file);
  }

  #warnOfBoth(here: string, atRoot: string): void {
    if (realLocation(here) === realLocation(atRoot)) return;
    const [used, unused] = [here, atRoot].map((it) => quote(path.resolve(it)));
    this.warnings.push(
      `using ${used} from the working directory, and not ${unused} from the bundler's root. ` +
        "To choose, start the bundler in its root, or give the plugin absolute paths.",
    );
  }

  configFile(): string | undefined {
    const here = findConfig();
    if (!here) return findConfig(this.#root);
    const atRoot = configPaths(this.#root).find((file) => existsSync(file));
    if (atRoot) this.#warnOfBoth(here, atRoot);
    return here;
  }

  /** Places an output that has no input to follow: where it exists, or else where its folder does. */
  out(out: string): string {
    if (this.#root === "." || path.isAbsolute(out) || out === "-") return out;
    for (const evidence of [out, path.dirname(out)]) {
      const isAtRoot = existsSync(this.#atRoot(evidence));
      if (existsSync(evidence)) {
        if (isAtRoot) this.#warnOfBoth(out, this.#atRoot(out));
        return out;
      }
      if (isAtRoot) return this.#atRoot(out);
    }
    return out;
  }

  /** Places a target that has inputs. All its paths start at the same folder. */
  target(target: Options): Options {
    if (this.#root === ".") return target;
    const [plan] = planConfig(target) as [Plan];
    const out = target.out ?? DEFAULT_OUT;
    const inputs = inputPaths(plan).filter((input) => !path.isAbsolute(input));
    if (inputs.length === 0) return { ...target, out: this.out(out) };

    const rooted = rebasePaths(target, this.#root);
    const here = inputs.filter(isFound);
    const atRoot = inputs.filter((input) => isFound(`${this.#root}/${input}`));
    const suffices = (found: string[]) => found.length >= (target.allowEmpty ? 1 : inputs.length);
    if (suffices(here)) {
      if (suffices(atRoot)) for (const it of atRoot) this.#warnOfBoth(it, this.#atRoot(it));
      return target;
    }
    if (suffices(atRoot)) return rooted;
    const isRootLikelier = atRoot.length > here.length || this.out(out) !== out;
    this.otherFolderPlans.push(...planConfig(isRootLikelier ? target : rooted));
    return isRootLikelier ? rooted : target;
  }
}
