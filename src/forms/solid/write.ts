// The solid form: a filesystem module whose small files share compressed blocks. Large files, stored
// ones and empty directories have the records of the default form.
import zlib from "node:zlib";
import { type BlockListing, blockCheck, blockSize } from "../../../templates/blocks.ts";
import type { Bytes } from "../../../templates/types.ts";
import { compareText } from "../../base/asset-paths.ts";
import { sha256 } from "../../base/hash.ts";
import { option } from "../../base/option-names.ts";
import { base64Size } from "../../format/payload.ts";
import type { Recipe } from "../../format/recipe.ts";
import { renderApi, writeDeclarations } from "../api.ts";
import { type Asset, type FileAsset, isFileAsset } from "../asset.ts";
import {
  compressionSettings,
  OWN_PAYLOADS,
  renderModuleHeader,
  uncompressedSize,
  writeEntries,
} from "../filesystem/write.ts";
import type {
  Contents,
  DraftFile,
  Form,
  PayloadSource,
  Placement,
  RequestedOptions,
  WriteContext,
  Written,
} from "../form.ts";
import { BLOCKS_END, type BlockHead, renderBlock, renderBlocksStart } from "./blocks.ts";
import { divideStoredBytes, groupIntoBlocks, SMALL_FILE_BYTES } from "./grouping.ts";
import { solidSettings } from "./read.ts";

function listFiles(files: FileAsset[], contents: Contents): BlockListing {
  const indexes = new Map<string, number>();
  const listed = files.map((file): BlockListing["files"][0] => {
    const { size, type } = contents.describe(file);
    const attributes = JSON.stringify({ type, ...file.recorded });
    const index = indexes.get(attributes) ?? indexes.size;
    indexes.set(attributes, index);
    return [file.path, size, index];
  });
  return { files: listed, attributes: [...indexes.keys()].map((it) => JSON.parse(it)) };
}

function joinFiles(files: FileAsset[], size: number, contents: Contents): Bytes {
  const joined = new Uint8Array(size);
  let end = 0;
  for (const bytes of files.map(contents.read)) {
    joined.set(bytes, end);
    end += bytes.length;
  }
  return joined;
}

interface PlannedBlock {
  files: FileAsset[];
  head: BlockHead;
  source: PayloadSource;
}

function planBlock(files: FileAsset[], recipe: Recipe, contents: Contents): PlannedBlock {
  const listing = listFiles(files, contents);
  const size = blockSize(listing);
  const read = () => joinFiles(files, size, contents);
  const bytes = read();
  const head = { ...listing, check: blockCheck(listing, zlib.crc32(bytes)), sha256: sha256(bytes) };
  return {
    files,
    head,
    source: { sha256: head.sha256, size, recipe, origin: files[0]?.origin ?? "", read },
  };
}

async function writeBlocks(
  { target, contents }: WriteContext,
  small: FileAsset[],
  module: DraftFile,
): Promise<Placement[]> {
  // Nothing serves a block, so none needs a brotli copy.
  const recipe =
    target.recipe.compressor === "none" ? target.recipe : { ...target.recipe, brotli: false };
  const members = small.map((file) => ({
    file,
    path: file.path,
    size: contents.describe(file).size,
  }));
  const blocks: PlannedBlock[] = [];
  for (const group of groupIntoBlocks(members)) {
    blocks.push(
      planBlock(
        group.map(({ file }) => file),
        recipe,
        contents,
      ),
    );
    await contents.advance(0);
  }

  const placements: Placement[] = [];
  const payloadOf = contents.pack(blocks.map(({ source }) => source));
  module.write([renderBlocksStart(target.output)]);
  for (const { files, head, source } of blocks) {
    const packed = await payloadOf(source);
    module.write(renderBlock(head, packed));
    const shares = divideStoredBytes(
      packed.data.length,
      head.files.map(([, size]) => size),
    );
    for (const [i, asset] of files.entries()) {
      const entry = { ...contents.describe(asset), ...asset.recorded };
      placements.push({ asset, entry, storedSize: shares[i] ?? 0, reused: packed.reused });
    }
  }
  module.write([BLOCKS_END]);
  return placements;
}

function renderSolidFileSystem(context: WriteContext): string {
  const isCompressed = context.target.recipe.compressor !== "none";
  const templates = [
    "embedded",
    ...OWN_PAYLOADS.templates,
    ...(isCompressed ? ["inflate"] : []),
    "blocks",
  ];
  const construction = isCompressed
    ? "embed(entries, readStored, inflateGzip, () => treeOfBlocks(blocks, inflateGzip))"
    : "embed(entries, readStored, undefined, () => treeOfBlocks(blocks))";
  return renderApi(context, { ...OWN_PAYLOADS, templates }, construction);
}

async function write(context: WriteContext): Promise<Written> {
  const { target, contents, assets } = context;
  const isSmall = (asset: Asset): asset is FileAsset =>
    isFileAsset(asset) &&
    !asset.skipsCompression &&
    contents.describe(asset).size < SMALL_FILE_BYTES;
  writeDeclarations(context);
  const module = context.open(target.output.path);
  module.write([renderModuleHeader(target, "solid", 4)]);
  const inRecords = await writeEntries(
    context,
    assets.filter((it) => !isSmall(it)),
    module,
  );
  const inBlocks = await writeBlocks(context, assets.filter(isSmall), module);
  module.write([renderSolidFileSystem(context)]);
  const placements = [...inRecords, ...inBlocks].sort((a, b) =>
    compareText(a.asset.path, b.asset.path),
  );
  return { module, placements };
}

function optionConflict({ options }: RequestedOptions): string | undefined {
  const solid = option("solid", true);
  if (options.plain)
    return `${solid} compresses files, so it cannot go with ${option("plain", true)}`;
  if (!options.split) return undefined;
  return `${solid} keeps its blocks in one module, so it cannot go with ${option("split", true)}`;
}

export const solidForm: Form = {
  isRequested: ({ solid }) => solid === true,
  optionConflict,
  settings: (target) => solidSettings(compressionSettings(target)),
  storage: "payloads",
  encodedSize: base64Size,
  leastSize: uncompressedSize,
  sizeRemedy: `Use ${option("split", true)} in place of ${option("solid", true)}, or embed less with ${option("exclude")}.`,
  write,
};
