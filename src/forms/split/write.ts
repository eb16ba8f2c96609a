// The split form: an index of records, which imports their payloads from a folder of parts.

import { option } from "../../base/option-names.ts";
import { base64Size } from "../../format/payload.ts";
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
import { importedParts } from "./imported-parts.ts";
import { createPartWriter } from "./parts.ts";
import { requiredParts } from "./required-parts.ts";

async function write(context: WriteContext): Promise<Written> {
  const { output } = context.target;
  const loading = output.extension === ".cjs" ? requiredParts : importedParts;
  writeDeclarations(context);
  const module = context.open(output.path);
  const partWriter = createPartWriter(context, loading.exportKeyword);
  // The index starts with its imports, so its records, which hold no payloads, wait for those.
  const records: string[] = [];
  const placements = await placeAssets(
    context,
    context.assets,
    ({ path, entry, payload, duplicates }) => {
      const owner =
        payload &&
        loading.ownerEntry(entry, partWriter.add(path, entry, payload, duplicates), payload);
      records.push(...renderRecord(path, owner ?? entry));
    },
  );
  const parts = partWriter.finish();
  const renderIndex = (nameOf: Naming) => [
    renderModuleHeader(context.target, "module", loading.format, loading.pieces),
    loading.renderImports(output, parts, nameOf),
    FILES_COMMENT,
    renderEntriesStart(output, "Entries"),
    ...records,
    ENTRIES_END,
    renderFileSystem(context, placements, loading.renderStorage(output, parts, nameOf)),
  ];
  module.write(renderIndex((part) => part.name));
  return {
    module,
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
  encodedSize: base64Size,
  sizeRemedy: `${option("split", true)} cannot divide one asset, or the index. Embed less with ${option("exclude")}.`,
  write,
};
