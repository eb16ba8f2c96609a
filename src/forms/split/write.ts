// The split form: an index of records, which imports their payloads from a folder of parts.

import type { Entry } from "../../../templates/embedded.ts";
import { option } from "../../base/option-names.ts";
import type { Output } from "../../format/output.ts";
import type { Payload } from "../../format/payload.ts";
import type { Piece } from "../../format/revisions.ts";
import { withPrettierIgnore } from "../../format/statements.ts";
import { writeDeclarations } from "../api.ts";
import { placeAssets } from "../filesystem/place.ts";
import {
  ENTRIES_END,
  FILES_COMMENT,
  renderEntriesStart,
  renderRecord,
} from "../filesystem/records.ts";
import { compressionSettings, renderFileSystem, renderModuleHeader } from "../filesystem/write.ts";
import type { Form, WriteContext, Written } from "../form.ts";
import { bridge, type Naming } from "./bridge.ts";
import { hasRedirects, partSpecifier } from "./part-files.ts";
import { createPartWriter, type Part } from "./parts.ts";

/** How an index reaches its parts. */
export interface PartLoading {
  format: number;
  pieces: Piece[];
  /** Starts the statement that exports a part's entries. */
  exportKeyword: string;
  /** The templates that `renderEmbedArguments` needs. */
  templates: string[];
  /** The index's entry for a file whose payload is in `part`. */
  ownerEntry(entry: Entry, part: Part, payload: Payload): Entry;
  renderImports(output: Output, parts: Part[], nameOf: Naming): string;
  /** The first two arguments of `embed`. */
  renderEmbedArguments(output: Output, parts: Part[], nameOf: Naming): string;
}

export function bindingOf(part: Part): string {
  return `part${part.name.replace("-", "_")}`;
}

/** The inside of a list with an item on each line, so that branches which each add one can merge. */
export function renderItems(items: string[]): string {
  return items.map((it) => `\n  ${it},`).join("") + (items.length > 0 ? "\n" : "");
}

/** ts-jest compiles the imports to `require`, in order, and cannot load the JavaScript beside a part. */
function renderJestDetour(specifiers: string[]): string[] {
  return [
    "declare const jest: { doMock(path: string, load: () => unknown): unknown; requireActual?(path: string): unknown };",
    `/** Under Jest, each part is loaded from its TypeScript. */
if (typeof jest === "object" && jest.requireActual) for (const path of [${renderItems(specifiers.map((it) => `"${it}"`))}]) {
  jest.doMock(path, () => jest.requireActual?.(path.replace(/js$/, "ts")));
}`,
  ];
}

const importedParts: PartLoading = {
  format: 1,
  pieces: ["split"],
  exportKeyword: "export default",
  templates: [],
  ownerEntry: (entry) => entry,
  renderImports(output, parts, nameOf) {
    const specifierOf = (part: Part) => partSpecifier(output, nameOf(part));
    const detour =
      hasRedirects(output) && parts.length > 0 ? renderJestDetour(parts.map(specifierOf)) : [];
    const imports = parts.map((it) => `import ${bindingOf(it)} from "${specifierOf(it)}";`);
    return [...detour, ...imports].map(withPrettierIgnore).join("");
  },
  renderEmbedArguments(output, parts) {
    const cast = output.typescript && parts.length > 0 ? " as Entries[]" : "";
    return `entries, [${renderItems(parts.map(bindingOf))}]${cast}`;
  },
};

export async function writeSplit(context: WriteContext, loading: PartLoading): Promise<Written> {
  const { output } = context.target;
  writeDeclarations(context);
  const module = context.open(output.path);
  const partWriter = createPartWriter(context, loading.exportKeyword);
  // The index starts with its imports, so its records, which hold no payloads, wait for those.
  const records: string[] = [];
  const placements = await placeAssets(context, context.assets, (path, entry, payload) => {
    const owner =
      payload && loading.ownerEntry(entry, partWriter.add(path, entry, payload), payload);
    records.push(...renderRecord(path, owner ?? entry));
  });
  const parts = partWriter.finish();
  const renderIndex = (nameOf: Naming) => [
    renderModuleHeader(context.target, "module", loading.format, loading.pieces),
    loading.renderImports(output, parts, nameOf),
    FILES_COMMENT,
    renderEntriesStart(output, "Entries"),
    ...records,
    ENTRIES_END,
    renderFileSystem(
      context,
      placements,
      loading.renderEmbedArguments(output, parts, nameOf),
      loading.templates,
    ),
  ];
  module.write(renderIndex((part) => part.name));
  return {
    module,
    parts: parts.map((part) => part.draft),
    placements,
    beforeReplacing: (replaceModule) =>
      bridge(output, parts, (nameOf) => replaceModule(renderIndex(nameOf))),
  };
}

export const splitForm: Form = {
  isRequested: ({ split }) => split === true,
  optionConflict: ({ options }) =>
    options.out === "-"
      ? `${option("split", true)} writes a folder, so it cannot go with ${option("out", "-")}`
      : undefined,
  settings: compressionSettings,
  storage: "payloads",
  sizeRemedy: `${option("split", true)} cannot divide one asset, or the index. Embed less with ${option("exclude")}.`,
  write: (context) => writeSplit(context, importedParts),
};
