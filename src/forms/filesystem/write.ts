// The default form: one module, with a record and a payload for each file.
import { option } from "../../base/option-names.ts";
import { type Kind, renderHeader, renderSettings } from "../../format/header.ts";
import { needsTsNocheck } from "../../format/output.ts";
import { base64Size } from "../../format/payload.ts";
import type { Piece } from "../../format/revisions.ts";
import { type Code, featurePieces, renderApi, writeDeclarations } from "../api.ts";
import type { Asset, FileAsset } from "../asset.ts";
import type { DraftFile, Form, Placement, Target, WriteContext, Written } from "../form.ts";
import { placeAssets, recipeOf } from "./place.ts";
import { ENTRIES_END, FILES_COMMENT, renderEntriesStart, renderRecord } from "./records.ts";

export function compressionSettings({ recipe, rules }: Target): string {
  return renderSettings(recipe, rules.store);
}

/** `formPieces` are the pieces of code that the form adds to those of its `kind`. */
export function renderModuleHeader(
  target: Target,
  kind: Kind,
  format: number,
  formPieces: Piece[] = [],
): string {
  const pieces = [...formPieces, ...featurePieces(target)];
  if (target.recipe.compressor !== "none") pieces.push("inflater");
  const settings = compressionSettings(target);
  return renderHeader(kind, { format, settings, pieces, tsNocheck: needsTsNocheck(target.output) });
}

/** Defines `readStored` for a module that holds its own payloads. */
export const OWN_PAYLOADS: Code = {
  templates: ["literals"],
  statements: ["const readStored = /* @__PURE__ */ literalReader([entries]);"],
};

/** All that follows the entries. `storage` defines `readStored`, which gives a file's stored bytes. */
export function renderFileSystem(
  context: WriteContext,
  placements: Placement[],
  storage: Code,
): string {
  const needsInflater = placements.some(({ entry }) => entry.gzipSize !== undefined);
  const templates = ["embedded", ...(needsInflater ? ["inflate"] : []), ...storage.templates];
  const construction = `embed(entries, readStored${needsInflater ? ", inflateGzip" : ""})`;
  return renderApi(context, { ...storage, templates }, construction);
}

/** The base64 of the uncompressed files. Those of different sizes cannot be duplicates. */
export function uncompressedSize(target: Target, files: FileAsset[]): number {
  const stored = files.filter((it) => recipeOf(it, target).compressor === "none");
  return base64Size([...new Set(stored.map((it) => it.stats.size))].reduce((a, b) => a + b, 0));
}

/** Writes the `entries` object, with a record and any payload for each of `assets`. */
export async function writeEntries(
  context: WriteContext,
  assets: Asset[],
  module: DraftFile,
): Promise<Placement[]> {
  module.write([FILES_COMMENT, renderEntriesStart(context.target.output, "Entries")]);
  const placements = await placeAssets(context, assets, ({ path, entry, payload, duplicates }) =>
    module.write(renderRecord(path, entry, payload, duplicates)),
  );
  module.write([ENTRIES_END]);
  return placements;
}

async function write(context: WriteContext): Promise<Written> {
  writeDeclarations(context);
  const module = context.open(context.target.output.path);
  module.write([renderModuleHeader(context.target, "module", 1, ["literals"])]);
  const placements = await writeEntries(context, context.assets, module);
  module.write([renderFileSystem(context, placements, OWN_PAYLOADS)]);
  return { module, placements };
}

export const filesystemForm: Form = {
  isRequested: () => true,
  settings: compressionSettings,
  storage: "payloads",
  encodedSize: base64Size,
  leastSize: uncompressedSize,
  sizeRemedy: `Use ${option("split", true)}, or embed less with ${option("exclude")}.`,
  write,
};
