// The lazy form: a split module that loads a part when a file in it is first read. Only `require`
// can do so synchronously, so a split `.cjs` module is lazy and no other. `split/` reads both.
import zlib from "node:zlib";
import type { LazyEntry } from "../../../templates/lazy-parts.ts";
import type { Output } from "../../format/output.ts";
import { withPrettierIgnore } from "../../format/statements.ts";
import type { Form } from "../form.ts";
import { partSpecifier } from "../split/part-files.ts";
import type { Part } from "../split/parts.ts";
import { bindingOf, type PartLoading, renderItems, splitForm, writeSplit } from "../split/write.ts";

function renderRequire(output: Output, name: string): string {
  return `require("${partSpecifier(output, name)}")`;
}

/**
 * The function that loads a part. A process may have loaded the temporary index of split/bridge.ts,
 * whose tagged parts are deleted soon after, so the loader falls back to the part's permanent name.
 */
function renderLoader(output: Output, part: Part, name: string): string {
  if (name === part.name) return bindingOf(part);
  return `() => tryOrUndefined(${bindingOf(part)}) ?? ${renderRequire(output, part.name)}`;
}

const requiredParts: PartLoading = {
  format: 2,
  pieces: ["split", "lazyParts"],
  exportKeyword: "module.exports =",
  templates: ["lazy-parts"],
  ownerEntry: (entry, part, { data, brotli }): LazyEntry => ({
    ...entry,
    part: part.name,
    dataCrc: zlib.crc32(data),
    ...(brotli && { brotliCrc: zlib.crc32(brotli) }),
  }),
  renderImports: (output, parts, nameOf) =>
    parts
      .map((it) =>
        withPrettierIgnore(`const ${bindingOf(it)} = () => ${renderRequire(output, nameOf(it))};`),
      )
      .join(""),
  renderEmbedArguments(output, parts, nameOf) {
    const loaders = parts.map((it) => `"${it.name}": ${renderLoader(output, it, nameOf(it))}`);
    return `/* @__PURE__ */ withLazyParts(entries, {${renderItems(loaders)}}), []`;
  },
};

export const lazyForm: Form = {
  ...splitForm,
  isRequested: ({ split, out = "" }) => split === true && out.endsWith(".cjs"),
  write: (context) => writeSplit(context, requiredParts),
};
