import { orNothing } from "../../../templates/host.ts";
import type { Recipe } from "../../format/header.ts";
import type { GeneratedModule } from "../../format/reader.ts";
import { type SealedPayload, sealOf, withTwins } from "../../format/records.ts";

/** Returns a function that finds the payload which the old output made from a content by a recipe. */
export function createKeeper(
  module: GeneratedModule | undefined,
): (hash: string, recipe: Recipe) => SealedPayload | undefined {
  const copies = new Map<string | undefined, number>();
  for (const { entry } of module?.records ?? [])
    copies.set(entry.sha256, (copies.get(entry.sha256) ?? 0) + 1);
  return (hash, recipe) => {
    if (recipe.compressor === "none") return undefined;
    for (const stored of module?.payloads.get(hash) ?? []) {
      // The old output is only a shortcut: what cannot be read from it is packed anew.
      const payload = orNothing(stored.load);
      if (!payload) continue;
      const seal = sealOf(payload, recipe);
      // Runtime revision 1 counted no twins.
      if ([seal, withTwins(seal, (copies.get(hash) ?? 1) - 1)].includes(stored.seal))
        return { ...payload, seal };
    }
    return undefined;
  };
}
