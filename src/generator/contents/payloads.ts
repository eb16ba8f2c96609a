// Gives each blob a payload: the old module's if that is still right, and otherwise a new one.

import { orNothing } from "../../../templates/host.ts";
import { EmbedAssetsError, quote } from "../../base/errors.ts";
import { option } from "../../base/spelling.ts";
import { createPacer } from "../../base/waiting.ts";
import type { ModuleData } from "../../format/module.ts";
import { type SealedPayload, sealOf } from "../../format/payload.ts";
import type { Blob, Packed } from "../../forms/form.ts";
import type { PackResult } from "./pack.ts";
import { effortOf, type Pool, type Task } from "./pool.ts";

export interface Packing {
  pool: Pool;
  threads: number;
  /** The payloads of the old module. */
  old: ModuleData["payloads"];
  advance(bytes: number): Promise<void> | undefined;
}

/** For each thread. Blobs are packed largest first and wanted in order, so they go a batch at a time. */
const BATCH_BYTES = 48 * 2 ** 20;
/** Counted with each blob, so that a great many tiny ones are bounded too. */
const OVERHEAD_BYTES = 2 ** 10;

function* batchesOf(blobs: Blob[], limit: number): Iterable<Blob[]> {
  for (let start = 0, end = 0; start < blobs.length; start = end) {
    for (let bytes = 0; end < blobs.length && bytes < limit; end++) {
      bytes += OVERHEAD_BYTES + (blobs[end]?.size ?? 0);
    }
    yield blobs.slice(start, end);
  }
}

/** The old payload that was made from the same bytes by the same recipe. */
function findOld({ sha256, recipe }: Blob, { old }: Packing): SealedPayload | undefined {
  for (const stored of old.get(sha256) ?? []) {
    // The old module is only a shortcut: what cannot be read from it is packed anew.
    const payload = orNothing(stored.load);
    const seal = payload && sealOf(payload, recipe);
    if (payload && seal && stored.seals.includes(seal)) return { ...payload, seal };
  }
  return undefined;
}

function compressError({ origin }: Blob, reason: string): EmbedAssetsError {
  // libdeflate is WebAssembly, for which Node reserves more address space than `ulimit -v` may allow.
  const remedy = reason.includes("Wasm memory")
    ? "Set NODE_OPTIONS=--disable-wasm-trap-handler, so that Node reserves less."
    : `Try again, or list it in ${option("store")}.`;
  const message = `cannot compress ${quote(origin)}: ${reason}. ${remedy}`;
  return new EmbedAssetsError("COMPRESS", message, { path: origin, cause: new Error(reason) });
}

async function packBatch(batch: Blob[], packing: Packing): Promise<Packed[]> {
  const done = new Map<Blob, Packed>();
  function finish(blob: Blob, { payload, error }: PackResult, keptSeal?: string): void {
    if (error !== undefined) throw compressError(blob, error);
    if (!payload) return;
    const seal = keptSeal ?? sealOf(payload, blob.recipe);
    done.set(blob, Object.assign(payload, { seal, reused: keptSeal !== undefined }));
    packing.advance(blob.size);
  }
  function verify(blob: Blob): Task {
    let seal: string | undefined;
    return {
      effort: effortOf(blob.size, blob.recipe, "verify"),
      start() {
        const kept = findOld(blob, packing);
        seal = kept?.seal;
        return kept && { recipe: blob.recipe, size: blob.size, hash: blob.sha256, kept };
      },
      finish: (result) => finish(blob, result, seal),
    };
  }
  const compress = (blob: Blob): Task => ({
    effort: effortOf(blob.size, blob.recipe, "compress"),
    start: () => ({ recipe: blob.recipe, size: blob.size, content: blob.read() }),
    finish: (result) => finish(blob, result),
  });

  const compressed = batch.filter(({ recipe }) => recipe.compressor !== "none");
  await packing.pool.run(compressed.filter((it) => packing.old.has(it.sha256)).map(verify));
  await packing.pool.run(compressed.filter((it) => !done.has(it)).map(compress));
  const pause = createPacer();
  for (const blob of batch.filter((it) => !done.has(it))) {
    finish(blob, { payload: { data: blob.read(), isGzip: false } });
    await pause();
  }
  return batch.flatMap((blob) => done.get(blob) ?? []);
}

export async function* packBlobs(blobs: Blob[], packing: Packing): AsyncIterable<Packed> {
  for (const batch of batchesOf(blobs, Math.max(packing.threads, 1) * BATCH_BYTES)) {
    const waiting = (await packBatch(batch, packing)).reverse();
    // Taking each off the list lets it be collected as soon as it has been written.
    for (let packed = waiting.pop(); packed; packed = waiting.pop()) yield packed;
  }
}
