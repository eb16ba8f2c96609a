// The state of a build, and the steps that each plugin connects to its bundler's hooks:
//
//   start        generates the ordinary targets, for the bundle to import
//   afterWrite   tries the `after` targets early, so that later plugins can use their modules
//   finish       at the bundler's last hook, generates the `after` targets and reports their errors
//
// What a framework writes later still is left to exit.ts.
import path from "node:path";
import { isInside } from "../base/disk-paths.ts";
import { quote } from "../base/errors.ts";
import { listChanges, takeSnapshot } from "../generator/snapshot.ts";
import { forgetAtExit, updateAtExit } from "./exit.ts";
import { inputPaths } from "./locate.ts";
import type { Log, Outcome } from "./outcome.ts";
import { Session } from "./session.ts";
import type { PluginOptions } from "./targets.ts";

/**
 * The builds of this process that have not yet written their bundle. SvelteKit 2 runs its client
 * build inside its server build, with a second copy of the plugin, and only the outer one ends last.
 */
const bundling = new Set<Build>();

export class Build {
  readonly before: Session;
  readonly after: Session;
  /** The environments or compilers that have yet to finish. The last of them ends the build. */
  readonly awaited: Set<unknown>;
  isWatching = false;
  #hasWritten = false;
  readonly #shownWarnings = new Set<string>();

  constructor(options: PluginOptions, awaited: Set<unknown> = new Set()) {
    this.before = new Session(options, "before");
    this.after = new Session(options, "after");
    this.awaited = awaited;
  }

  set root(root: string) {
    this.before.root = this.after.root = root;
  }

  #report(log: Log, { errors, warnings }: Outcome): void {
    for (const warning of warnings) {
      if (!this.#shownWarnings.has(warning)) log.warn(warning);
      this.#shownWarnings.add(warning);
    }
    if (errors.length === 0) return;
    this.fail();
    log.error([...new Set(errors)].join("\n"));
  }

  #isInsideAnotherBuild(): boolean {
    const modulesOf = ({ before, after }: Build) => [...before.outputs, ...after.outputs];
    const others = [...bundling].filter((it) => it !== this).flatMap(modulesOf);
    return modulesOf(this).some((it) => others.includes(it));
  }

  async start(log: Log): Promise<void> {
    if (this.isWatching) this.#shownWarnings.clear();
    bundling.add(this);
    this.after.runs = [];
    const faults = await this.after.plan();
    forgetAtExit(this.after.plans);
    const { errors, warnings } = await this.before.generate();
    this.#report(log, { errors: [...faults, ...errors], warnings });
  }

  /** Warns of each ordinary module whose inputs have changed since it was generated. */
  compareInputs(log: Log): void {
    // A watch answers a change with another build.
    if (this.isWatching || this.#isInsideAnotherBuild() || !this.before.mayBeStale()) return;
    for (const { plan, snapshot } of this.before.runs) {
      if (listChanges(snapshot, takeSnapshot(plan)).length === 0) continue;
      const warning =
        `the inputs of ${quote(plan.output.path)} changed during the build, after the module was generated. ` +
        "If the build itself writes them, write them beforehand, exclude them, or set `after: true`.";
      if (plan.options.errorOnWarnings) this.#report(log, { errors: [warning], warnings: [] });
      else this.#report(log, { errors: [], warnings: [warning] });
    }
  }

  /** Errors wait for the last hook, since what is written until then may fix them. */
  async #generateAfterTargets(log: Log, isLastHook: boolean): Promise<void> {
    const { errors, warnings } = await this.after.generate(this.after.runs);
    if (!this.isWatching) updateAtExit(this.after.runs);
    this.#report(log, { errors: isLastHook ? errors : [], warnings });
  }

  /** The bundler has written one of its outputs to `dir`. */
  async afterWrite(log: Log, dir = ".", isLastOutput = true): Promise<void> {
    this.#hasWritten = true;
    if (isLastOutput) bundling.delete(this);
    const inputs = this.after.plans.flatMap(inputPaths).map((input) => path.resolve(input));
    const written = path.resolve(dir);
    const isEmbedded = inputs.some((input) => isInside(written, input) || isInside(input, written));
    if (isEmbedded || (isLastOutput && this.awaited.size === 0))
      await this.#generateAfterTargets(log, false);
  }

  /** `part` is the member of `awaited` that has finished, if any. */
  async finish(log: Log, part?: unknown): Promise<void> {
    bundling.delete(this);
    this.awaited.delete(part);
    this.compareInputs(log);
    if (this.awaited.size > 0) return;
    // A bundle that was only kept in memory leaves the `after` targets alone.
    if (this.#hasWritten) await this.#generateAfterTargets(log, !this.#isInsideAnotherBuild());
    if (this.isWatching) return;
    this.#hasWritten = false;
    this.#shownWarnings.clear();
  }

  /** A failed build leaves half-written files, which must not be embedded later. */
  fail(): void {
    bundling.delete(this);
    this.awaited.clear();
    this.#hasWritten = false;
    this.#shownWarnings.clear();
    forgetAtExit(this.after.plans);
  }
}
