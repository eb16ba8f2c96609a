// Gives each file or block a payload: the old module's if that is still right, and otherwise a new one.

import { tryOrUndefined } from "../../../templates/host.ts";
import { EmbedAssetsError, quote } from "../../base/errors.ts";
import { option } from "../../base/option-names.ts";
import { createYielder } from "../../base/waiting.ts";
import type { ModuleData } from "../../format/module.ts";
import { type SealedPayload, sealOf } from "../../format/payload.ts";
import type { Compression } from "../../format/recipe.ts";
import type { Contents, Packed, PayloadSource } from "../../forms/form.ts";
import type { PackResult } from "./pack.ts";
import { effortOf, type Pool, type QueuedTask } from "./pool.ts";
import { release } from "./release.ts";

type CompressedSource = PayloadSource & { recipe: Compression };

export interface Packing {
  pool: Pool;
  threads: number;
  /** The payloads of the old module. */
  old: ModuleData["payloads"];
  advance(bytes: number): Promise<void> | undefined;
}

/**
 * The bytes in a batch, for each thread. Payloads are made largest first but written in order, so
 * all those of one batch are in memory together.
 */
const BATCH_BYTES = 48 * 2 ** 20;
/** Counted with each source, so that a great many tiny ones are bounded too. */
const OVERHEAD_BYTES = 2 ** 10;

function* batchesOf(sources: PayloadSource[], limit: number): Iterable<PayloadSource[]> {
  for (let start = 0, end = 0; start < sources.length; start = end) {
    for (let bytes = 0; end < sources.length && bytes < limit; end++) {
      bytes += OVERHEAD_BYTES + (sources[end]?.size ?? 0);
    }
    yield sources.slice(start, end);
  }
}

/** The old payload that was made from the same bytes by the same recipe. */
function findOld({ sha256, recipe }: PayloadSource, { old }: Packing): SealedPayload | undefined {
  for (const stored of old.get(sha256) ?? []) {
    // The old module is only a shortcut: what cannot be read from it is packed anew.
    const payload = tryOrUndefined(stored.load);
    const seal = payload && sealOf(payload, recipe);
    if (payload && seal && stored.hasSeal(seal)) return { ...payload, seal };
  }
  return undefined;
}

function compressError({ origin }: PayloadSource, reason: string): EmbedAssetsError {
  // libdeflate is WebAssembly, for which Node reserves more address space than `ulimit -v` may allow.
  const remedy = reason.includes("Wasm memory")
    ? "Set NODE_OPTIONS=--disable-wasm-trap-handler, so that Node reserves less."
    : `Try again, or list it in ${option("store")}.`;
  const message = `cannot compress ${quote(origin)}: ${reason}. ${remedy}`;
  return new EmbedAssetsError("COMPRESS", message, { path: origin, cause: new Error(reason) });
}

async function packBatch(
  batch: PayloadSource[],
  packing: Packing,
): Promise<Map<PayloadSource, Packed>> {
  const done = new Map<PayloadSource, Packed>();
  function finish(source: PayloadSource, { payload, error }: PackResult, keptSeal?: string): void {
    if (error !== undefined) throw compressError(source, error);
    if (!payload) return;
    const seal = keptSeal ?? sealOf(payload, source.recipe);
    done.set(source, Object.assign(payload, { seal, reused: keptSeal !== undefined }));
    packing.advance(source.size);
  }
  function verify(source: PayloadSource): QueuedTask {
    let seal: string | undefined;
    return {
      effort: effortOf(source.size, source.recipe, "verify"),
      load() {
        const kept = findOld(source, packing);
        seal = kept?.seal;
        return kept && { size: source.size, hash: source.sha256, kept };
      },
      finish: (result) => finish(source, result, seal),
    };
  }
  const compress = (source: CompressedSource): QueuedTask => ({
    effort: effortOf(source.size, source.recipe, "compress"),
    load: () => ({ recipe: source.recipe, size: source.size, content: source.read() }),
    finish: (result) => finish(source, result),
  });

  const compressed = batch.filter((it): it is CompressedSource => it.recipe.compressor !== "none");
  await packing.pool.run(compressed.filter((it) => packing.old.has(it.sha256)).map(verify));
  await packing.pool.run(compressed.filter((it) => !done.has(it)).map(compress));
  const maybeYield = createYielder();
  for (const source of batch.filter((it) => !done.has(it))) {
    finish(source, { payload: { data: source.read(), isGzip: false } });
    await maybeYield();
  }
  return done;
}

/** Asking for a payload makes those of its whole batch, and frees those of the batch before. */
export function packSources(
  sources: PayloadSource[],
  packing: Packing,
): ReturnType<Contents["pack"]> {
  const batchOf = new Map<PayloadSource, PayloadSource[]>();
  for (const batch of batchesOf(sources, Math.max(packing.threads, 1) * BATCH_BYTES)) {
    for (const source of batch) batchOf.set(source, batch);
  }
  let ready = new Map<PayloadSource, Packed>();
  return async (source) => {
    if (!ready.has(source)) {
      // Freeing a buffer slows fflate on this thread, unless moving one to a worker has done so already.
      if (packing.pool.hasWorkers) for (const { data } of ready.values()) release(data);
      ready.clear();
      ready = await packBatch(batchOf.get(source) ?? [source], packing);
    }
    return ready.get(source) as Packed;
  };
}
