import { existsSync } from "node:fs";
import type { Entry } from "../../templates/embedded.ts";
import { messageOf, quote } from "../base/errors.ts";
import { renderSettings } from "../format/header.ts";
import { moduleFileSystem } from "../format/module-fs.ts";
import { type GeneratedModule, readModule } from "../format/reader.ts";
import type { Encoded } from "./encode/encode.ts";
import type { Plan } from "./options/plan.ts";
import type { Differences } from "./options/report.ts";

export type Current = Pick<Encoded, "asset" | "entry">;

const identityOf = ({ sha256, mtime, executable }: Entry) => `${sha256} ${mtime} ${executable}`;

function withUnixLineEndings(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("latin1").replaceAll("\r\n", "\n");
}

/** Differences that name no asset. */
function because(...other: string[]): Differences {
  return { added: [], changed: [], removed: [], lineEndings: [], other };
}

function compareAssets(file: string, module: GeneratedModule, current: Current[]): Differences {
  const differences = because();
  const old = new Map(module.records.map(({ path, entry }) => [path, entry]));
  const oldFiles = moduleFileSystem(file, module);

  function differsInLineEndings({ asset, entry }: Current, before: Entry): boolean {
    if (asset.kind !== "file" || entry.sha256 === before.sha256) return false;
    try {
      const text = withUnixLineEndings(asset.read());
      return !text.includes("\0") && text === withUnixLineEndings(oldFiles.readFile(asset.path));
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

/** Says why the output is stale. `staleFiles` are those that a run would write or remove. */
export function explainStale(plan: Plan, current: Current[], staleFiles: string[]): Differences {
  const file = plan.output.path;
  if (!existsSync(file)) return because(`${quote(file)} does not exist.`);
  if (plan.options.dev) return because("The file list, the options or the runtime code differ.");

  let module: GeneratedModule;
  try {
    module = readModule(file);
  } catch (error) {
    // The message ends with a remedy for reading the module, and here the remedy is to generate it.
    return because(messageOf(error).replace(/(?<=\.) [A-Z][^."]*\.$/, ""));
  }
  const differences = compareAssets(file, module, current);
  module.close();
  const settings = renderSettings(plan.recipe, plan.rules.store);
  if (module.settings !== settings) {
    differences.other.push(`The options differ: it has ${module.settings}, not ${settings}.`);
  }
  if (Object.values(differences).every((list) => list.length === 0)) {
    const where = staleFiles.slice(0, 3).map(quote).join(", ");
    differences.other.push(
      `The assets are the same, but the options or the runtime code differ, or a merge or an edit changed it: ${where}.`,
    );
  }
  return differences;
}
