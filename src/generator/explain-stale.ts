import { existsSync } from "node:fs";
import type { Entry } from "../../templates/embedded.ts";
import { replaceCrlf } from "../base/crlf.ts";
import { markedMessageOf, quote } from "../base/errors.ts";
import { toList } from "../base/validate.ts";
import { withCursor } from "../format/cursor.ts";
import { moduleFileSystem } from "../format/module-fs.ts";
import { SIDECAR_EXTENSION } from "../format/sidecar-file.ts";
import { UnreadableModule } from "../format/unreadable.ts";
import type { Placement } from "../forms/form.ts";
import { type GeneratedModule, readModule } from "../forms/read.ts";
import type { Plan } from "./options/plan.ts";
import type { Differences } from "./options/report.ts";
import type { OtherRelease } from "./other-release.ts";

const identityOf = ({ sha256, mtime, executable }: Entry) => `${sha256} ${mtime} ${executable}`;

/** Differences that name no asset. */
function because(...other: string[]): Differences {
  return { added: [], changed: [], removed: [], lineEndings: [], other };
}

function compareAssets(file: string, module: GeneratedModule, current: Placement[]): Differences {
  const differences = because();
  const old = new Map(module.entries.map(({ path, entry }) => [path, entry]));
  const oldFiles = moduleFileSystem(file, module);

  function differsInLineEndings({ asset, entry }: Placement, before: Entry): boolean {
    if (asset.kind !== "file" || entry.sha256 === before.sha256) return false;
    try {
      const text = replaceCrlf(asset.read());
      const oldText = replaceCrlf(oldFiles.readFile(asset.path));
      return !text.includes(0) && Buffer.compare(text, oldText) === 0;
    } catch {
      // This only adds a hint to a difference that is already reported.
      return false;
    }
  }

  for (const item of current) {
    const { path } = item.asset;
    const before = old.get(path);
    old.delete(path);
    if (!before) differences.added.push(path);
    else if (identityOf(before) !== identityOf(item.entry)) {
      differences.changed.push(path);
      if (differsInLineEndings(item, before)) differences.lineEndings.push(path);
    }
  }
  differences.removed = [...old.keys()];
  return differences;
}

/** A conflict may also lie where no reader looks, as among the types. */
function findConflict(files: string[]): string | undefined {
  for (const file of files.filter((it) => !it.endsWith(SIDECAR_EXTENSION))) {
    try {
      withCursor(file, (cursor) => cursor.refuseConflict());
    } catch (error) {
      if (error instanceof UnreadableModule) return error.problem;
    }
  }
  return undefined;
}

/**
 * Says why the output is stale. `staleFiles` are those that a run would write or remove, and
 * `writtenBy` is set if another release wrote the output.
 */
export function explainStale(
  plan: Plan,
  current: Placement[],
  staleFiles: string[],
  writtenBy: OtherRelease | undefined,
): Differences {
  const file = plan.output.path;
  if (!existsSync(file)) return because(`${quote(file)} does not exist.`);
  const remedy = writtenBy?.isNewer ? "Upgrade embed-assets first." : "Generate it again.";
  const release = writtenBy && `It was ${writtenBy.description}. ${remedy}`;
  const conflict = findConflict(staleFiles);
  if (conflict) return because(conflict, ...toList(release));
  if (plan.form.storage === "none")
    return because(release ?? "The file list, the options or the runtime code differ.");

  let module: GeneratedModule | undefined;
  let differences: Differences;
  try {
    module = readModule(file);
    module.verify?.();
    differences = compareAssets(file, module, current);
  } catch (error) {
    // The error's remedy is for reading the module, and here the remedy is to generate it.
    const problem = error instanceof UnreadableModule ? error.problem : markedMessageOf(error);
    return because(problem, ...toList(release));
  } finally {
    module?.close();
  }
  const [had, wanted] = [module.settings, plan.form.settings(plan)];
  if (had !== wanted) differences.other.push(`The options differ: it has ${had}, not ${wanted}.`);
  if (release) differences.other.push(release);
  if (Object.values(differences).every((list) => list.length === 0)) {
    const where = staleFiles.slice(0, 3).map(quote).join(", ");
    differences.other.push(
      `The assets are the same, but an option changes the runtime code or the exports, or a merge or an edit changed it: ${where}.`,
    );
  }
  return differences;
}
