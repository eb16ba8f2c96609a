// An index that loads a part when a file in it is first read. Only `require` can do so
// synchronously, so a `.cjs` index is lazy and no other.
import type { LazyEntry } from "../../../templates/lazy-parts.ts";
import type { Output } from "../../format/output.ts";
import { checksumsOf } from "../../format/payload.ts";
import { withPrettierIgnore } from "../../format/statements.ts";
import { partSpecifier } from "./part-files.ts";
import { bindingOf, type PartLoading, renderItems } from "./part-loading.ts";
import type { Part } from "./parts.ts";

function renderRequire(output: Output, name: string): string {
  return `require("${partSpecifier(output, name)}")`;
}

/**
 * The function that loads a part. A process may have loaded the temporary index of bridge.ts,
 * whose tagged parts are deleted soon after, so the loader falls back to the part's permanent name.
 */
function renderLoader(output: Output, part: Part, name: string): string {
  if (name === part.name) return bindingOf(part);
  return `() => tryOrUndefined(${bindingOf(part)}) ?? ${renderRequire(output, part.name)}`;
}

export const requiredParts: PartLoading = {
  format: 2,
  pieces: ["lazyParts"],
  exportKeyword: "module.exports =",
  ownerEntry: (entry, part, payload): LazyEntry => ({
    ...entry,
    part: part.name,
    ...checksumsOf(payload),
  }),
  renderImports: (output, parts, nameOf) =>
    parts
      .map((it) =>
        withPrettierIgnore(`const ${bindingOf(it)} = () => ${renderRequire(output, nameOf(it))};`),
      )
      .join(""),
  renderStorage(output, parts, nameOf) {
    const loaders = parts.map((it) => `"${it.name}": ${renderLoader(output, it, nameOf(it))}`);
    const statement = `const readStored = /* @__PURE__ */ lazyPartReader(entries, {${renderItems(loaders)}});`;
    return { templates: ["lazy-parts"], statements: [statement] };
  },
};
