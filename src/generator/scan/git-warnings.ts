// Warns about a module that holds a git repository, and remarks on an input that `--gitignore` empties.
import { tryOrUndefined } from "../../../templates/host.ts";
import { quote } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import { createGitignore } from "../../select/gitignore.ts";
import type { Item } from "../../select/item.ts";
import type { Rules } from "../../select/rules.ts";
import { createSelector, type Selector, type WalkEntry } from "../../select/selector.ts";
import { howToConfirm } from "./file-warnings.ts";
import type { OpenedInput } from "./inputs.ts";

/** `repositories` are the `.git` folders and files that a wildcard took. An input may still name one. */
export function warnAboutRepositories(
  repositories: Item[],
  sources: OpenedInput[],
  rules: Rules,
): string[] {
  const seen = new Set(
    sources.map(({ root, locator }) => (locator.file ? root?.list()[0] : root)?.realPath),
  );
  seen.delete(undefined);
  return repositories.flatMap(({ origin, realPath = origin }) => {
    if (seen.has(realPath)) return [];
    seen.add(realPath);
    return `${quote(origin)} is git's own data, which can hold a history and passwords. Leave it out with ${option("exclude")} ".git". ${howToConfirm({ origin }, rules)}`;
  });
}

/** These names are there for git's sake, and are not what a user wants from an input. */
const isGitsOwn = (name: string) => /^\.(git|gitignore|gitkeep|keep)$/.test(name);

/** The first file below `dir` that `selector` takes, apart from git's own. */
function firstFile(selector: Selector, dir: WalkEntry): Item | undefined {
  for (const place of selector.children(dir)) {
    if (isGitsOwn(place.item.name) || selector.whyLeftOut(place)) continue;
    const file = place.item.kind === "file" ? place.item : firstFile(selector, place);
    if (file) return file;
  }
  return undefined;
}

/**
 * A folder for a build's output is often kept in git with `dist/*` and `!dist/.gitkeep`. The whole
 * folder has to be ignored, whatever the patterns are, since those may rightly find nothing.
 */
export function remarkIfAllIgnored({ label, root, locator }: OpenedInput, rules: Rules): string[] {
  if (!root || rules.gitignoreTop === undefined) return [];
  const top = { item: root, names: [] };
  const { glob, negated, ...wholeFolder } = locator;
  const noPatterns = { ...rules, include: [], exclude: [] };
  const gitignore = createGitignore(rules.gitignoreTop, () => import.meta.url);
  // What git ignores may be unreadable, and must not fail the run.
  const ignored = tryOrUndefined(
    () =>
      !firstFile(createSelector(noPatterns, wholeFolder, gitignore), top) &&
      firstFile(createSelector(rules, locator), top),
  );
  if (!ignored) return [];
  return [
    `git ignores every file of the input ${quote(label)}, such as ${quote(ignored.origin)}. Drop ${option("gitignore", true)} to embed them. If they do not belong in the module, leave them out with ${option("exclude")}.`,
  ];
}
