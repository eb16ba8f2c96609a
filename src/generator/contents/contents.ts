// The contents step of a run: all that a form may ask about the files' bytes.
import { tryOrUndefined } from "../../../templates/host.ts";
import { createYielder } from "../../base/waiting.ts";
import type { FileAsset } from "../../forms/asset.ts";
import type { Contents } from "../../forms/form.ts";
import { readModule } from "../../forms/read.ts";
import type { Plan } from "../options/plan.ts";
import type { Controls } from "../options/types.ts";
import type { Finding } from "../scan/file-warnings.ts";
import { packSources } from "./payloads.ts";
import { effortOf, Pool } from "./pool.ts";
import { readTable } from "./table.ts";
import { threadLimit } from "./thread-limit.ts";

/** Reads `files`, and lends their contents to `use`. No thread or open file outlasts it. */
export async function withContents<T>(
  { output, recipe, form }: Plan,
  files: FileAsset[],
  { workers, onProgress }: Controls,
  use: (contents: Contents, findings: Finding[]) => Promise<T>,
): Promise<T> {
  const threads = threadLimit(workers);
  const totalBytes = files.reduce((sum, it) => sum + it.stats.size, 0);
  const maybeYield = createYielder();
  let doneBytes = 0;
  function advance(bytes: number): Promise<void> | undefined {
    doneBytes = Math.min(doneBytes + bytes, totalBytes);
    onProgress?.({ doneBytes, totalBytes });
    return maybeYield();
  }

  const packs = form.storage === "payloads";
  const previous =
    packs && output.path !== "-" ? tryOrUndefined(() => readModule(output.path)) : undefined;
  const old = previous?.payloads ?? new Map();
  const pool = new Pool(threads);
  try {
    // Workers take a while to start, which they can do while the files are hashed.
    const action = old.size > 0 ? "verify" : "compress";
    const toPack = packs ? files.filter((it) => !it.skipsCompression) : [];
    pool.prepare(toPack.map((it) => effortOf(it.stats.size, recipe, action)));
    const { describe, read, findings } = await readTable(files);
    const pack: Contents["pack"] = (sources) =>
      packSources(sources, { pool, threads, old, advance });
    const result = await use({ describe, read, pack, advance }, findings);
    // Duplicates were never packed.
    if (doneBytes < totalBytes) advance(totalBytes);
    return result;
  } finally {
    pool.close();
    previous?.close();
  }
}
