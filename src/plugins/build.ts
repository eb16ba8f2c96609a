// The steps of a build, which every plugin connects to its bundler's hooks:
//
//   start        generates the ordinary targets, for the bundle to import
//   afterWrite   generates the `after` targets, for later plugins to use
//   finish       at the bundler's last hook, catches up with what those plugins wrote
//
// What is written later still is left to exit.ts.
import path from "node:path";
import { isInside } from "../base/disk-paths.ts";
import { quote } from "../base/errors.ts";
import { stateOfFile } from "../generator/changes.ts";
import { checkAtExit, forgetAtExit, supersedeAtExit } from "./exit.ts";
import { inputPaths } from "./locate.ts";
import { type Outcome, Session } from "./session.ts";
import type { PluginOptions } from "./targets.ts";

export class Build {
  readonly before: Session;
  readonly after: Session;
  /** A watch has no end to check, since it answers each change with another build. */
  isWatching = false;
  /** The state of each ordinary module as the bundler was given it. */
  #bundled = new Map<string, string>();
  #hasRunAfter = false;
  readonly #shownWarnings = new Set<string>();

  constructor(options: PluginOptions) {
    this.before = new Session(options, "before");
    this.after = new Session(options, "after");
  }

  set root(root: string) {
    this.before.root = this.after.root = root;
  }

  #report(errors: string[], warnings: string[]): Outcome {
    const unseen = [...new Set(warnings)].filter((it) => !this.#shownWarnings.has(it));
    for (const warning of unseen) this.#shownWarnings.add(warning);
    return { errors, warnings: unseen };
  }

  async start(): Promise<Outcome> {
    this.#shownWarnings.clear();
    this.#hasRunAfter = false;
    // `embeds` needs the plans now. A fault in the options is reported when they are generated.
    await this.after.plan().catch(() => {});
    await this.before.refresh();
    // An input may have been saved during that run. Left until `finish`, it would fail the build.
    const { errors, warnings } = await this.before.catchUp();
    this.#bundled = new Map(this.before.outputs.map((file) => [file, stateOfFile(file)]));
    supersedeAtExit(this.before);
    supersedeAtExit(this.after);
    return this.#report(errors, warnings);
  }

  /** Whether an `after` target would embed anything that is written to `dir`. */
  embeds(dir: string): boolean {
    const written = path.resolve(dir);
    return this.after.watchedPlans
      .flatMap(inputPaths)
      .map((input) => path.resolve(input))
      .some((input) => isInside(written, input) || isInside(input, written));
  }

  /** Fails if the ordinary targets are no longer what the bundler was given. */
  async #checkBundled(): Promise<string[]> {
    if (this.isWatching) return [];
    const hadNewSources = this.before.hasNewSources();
    const { errors } = await this.before.catchUp();
    if (errors.length > 0 || !hadNewSources) return errors;
    return [...this.#bundled]
      .filter(([file, state]) => stateOfFile(file) !== state)
      .map(
        ([file]) =>
          `the inputs of ${quote(path.relative(".", file))} changed during the build, which therefore used an old module. ` +
          "Build again. If the build itself writes them, do that beforehand, exclude them, or set `after: true`.",
      );
  }

  async #update(hasWritten: boolean, isLast: boolean): Promise<Outcome> {
    this.abandon();
    const outdated = await this.#checkBundled();
    if (outdated.length > 0) return this.#report(outdated, []);
    if (!this.isWatching) checkAtExit(this.before);
    if (!hasWritten) return this.#report([], []);

    const outcome = await (this.#hasRunAfter ? this.after.catchUp() : this.after.refresh());
    this.#hasRunAfter = true;
    const errors = !isLast && outcome.isMendable ? [] : outcome.errors;
    if (errors.length > 0) this.abandon();
    else if (!this.isWatching) checkAtExit(this.after);
    return this.#report(errors, outcome.warnings);
  }

  /** Errors that further writing could mend wait for `finish`, or else for the process's exit. */
  afterWrite(): Promise<Outcome> {
    return this.#update(true, false);
  }

  /** A bundle that was only kept in memory leaves the `after` targets alone. */
  finish(hasWritten = true): Promise<Outcome> {
    return this.#update(hasWritten, true);
  }

  /** A failed build leaves half-written files, which must not be embedded at exit. */
  abandon(): void {
    forgetAtExit(this.before);
    forgetAtExit(this.after);
  }
}
