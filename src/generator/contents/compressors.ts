import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import type { Bytes } from "../../../templates/types.ts";
import { unsharedBytes } from "../../../templates/unshared-bytes.ts";
import { packageUrl } from "../../base/package-files.ts";
import type { Compressor } from "../../format/recipe.ts";

/** The build bundles each library into a file of its own, so that only the one in use is loaded. */
function lazily<Library>(name: string): () => Library {
  let library: Library | undefined;
  return () => {
    library ??= createRequire(import.meta.url)(
      fileURLToPath(packageUrl(`dist/src/bundle/${name}.cjs`)),
    ) as Library;
    return library;
  };
}

const fflate = lazily<{ gzipSync(content: Bytes, options: object): Bytes }>("fflate");
const libdeflate = lazily<{ gzip(content: Bytes, level: number): Bytes }>("libdeflate");

const compressors: Record<Compressor, (content: Bytes, level: number) => Bytes> = {
  fflate: (content, level) => fflate().gzipSync(content, { level, mtime: 0 }),
  libdeflate: (content, level) => libdeflate().gzip(content, level),
  zlib: (content, level) => gzipSync(content, { level }),
};

export function gzip(content: Bytes, compressor: Compressor, level: number): Bytes {
  const stream = unsharedBytes(compressors[compressor](content, level));
  // This header byte names the operating system. Unix (3) everywhere keeps the bytes the same.
  stream[9] = 3;
  return stream;
}
