// Warns about a module that holds a git repository.
import { quote } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import type { Item } from "../../select/item.ts";
import type { Rules } from "../../select/rules.ts";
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
