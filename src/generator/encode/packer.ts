import type { Entry } from "../../../templates/embedded.ts";
import { type Description, describeContent } from "../../base/content.ts";
import { EmbedAssetsError, messageOf, quote } from "../../base/errors.ts";
import { createPacer } from "../../base/waiting.ts";
import type { Recipe } from "../../format/header.ts";
import type { GeneratedModule } from "../../format/reader.ts";
import { type SealedPayload, sealOf } from "../../format/records.ts";
import type { FileAsset } from "../scan/assets.ts";
import { contentWarning } from "../scan/file-warnings.ts";
import { estimateMs, Pool, worthAThreadMs } from "./pool.ts";
import { createKeeper } from "./previous.ts";

/** One distinct content under one recipe. Its payload is dropped once it has been handed on. */
export interface Content {
  sizes?: Pick<Entry, "gzipSize" | "brotliSize">;
  payload?: SealedPayload | undefined;
  reused?: boolean;
  suspicion: string | undefined;
}

export type Packed = [Description, Content];

export interface Packer {
  /** Calls `onRead` for each file as it comes to it. */
  packAll(
    files: FileAsset[],
    onRead?: (file: FileAsset, size: number) => void,
  ): Promise<Map<FileAsset, Packed>>;
  close(): void;
}

/** A later run only hashes most files. Reading them all into one buffer saves it over a tenth. */
const SCRATCH_BYTES = 16 * 2 ** 20;

/** Reads and hashes files, and packs each distinct content once. `expected` are all that will come. */
export function createPacker(
  expected: FileAsset[],
  settings: Recipe,
  previous: GeneratedModule | undefined,
  threads: number,
): Packer {
  const recipeOf = (file: FileAsset): Recipe => (file.stored ? { compressor: "none" } : settings);
  const mayKeep = previous?.header.kind === "module";
  const expectedMs = expected.reduce(
    (sum, it) => sum + estimateMs(it.stats.size, recipeOf(it), mayKeep),
    0,
  );
  const pool = new Pool(threads, expectedMs, worthAThreadMs(settings, mayKeep));
  const findKept = createKeeper(previous);
  const scratch = mayKeep ? new Uint8Array(SCRATCH_BYTES) : undefined;
  const contents = new Map<string, Content>();
  /** The hashes whose old payload turned out to be wrong. */
  const distrusted = new Set<string>();
  const pause = createPacer();

  async function packFile(file: FileAsset): Promise<Packed> {
    const bytes = file.read(scratch);
    const described = describeContent(file.path, bytes);
    const { sha256: hash, size } = described;
    const recipe = recipeOf(file);
    const key = `${hash} ${recipe.compressor}`;
    const known = contents.get(key);
    if (known) return [described, known];

    const content: Content = { suspicion: contentWarning(bytes) };
    contents.set(key, content);
    const kept = distrusted.has(hash) ? undefined : findKept(hash, recipe);
    const own = () => (bytes.buffer === scratch?.buffer ? bytes.slice() : bytes);
    await pool.start(
      { recipe, size, ...(kept ? { kept, hash } : { content: own() }) },
      {
        packed(payload) {
          if (!payload) {
            distrusted.add(hash);
            contents.delete(key);
            return;
          }
          content.sizes = {
            ...(payload.isGzip && { gzipSize: payload.data.length }),
            ...(payload.brotli && { brotliSize: payload.brotli.length }),
          };
          content.payload = { ...payload, seal: kept?.seal ?? sealOf(payload, recipe) };
          content.reused = kept !== undefined;
        },
        failed(cause) {
          const message = `cannot compress ${quote(file.origin)}: ${messageOf(cause)}. Try again, or list it in --store.`;
          return new EmbedAssetsError("COMPRESS", message, { path: file.origin, cause });
        },
      },
    );
    return [described, content];
  }

  const packAll: Packer["packAll"] = async (files, onRead) => {
    const results = new Map<FileAsset, Packed>();
    for (const file of files.toSorted((a, b) => b.stats.size - a.stats.size)) {
      const packed = await packFile(file);
      results.set(file, packed);
      onRead?.(file, packed[0].size);
      await pause();
    }
    await pool.drain();
    const unpacked = files.filter((it) => !results.get(it)?.[1].sizes);
    return unpacked.length === 0 ? results : new Map([...results, ...(await packAll(unpacked))]);
  };
  return { packAll, close: () => pool.close() };
}
