export type Compressor = "fflate" | "libdeflate" | "zlib";

/** The settings that decide a payload's bytes. */
export type Recipe = { compressor: "none" } | Compression;

export interface Compression {
  compressor: Compressor;
  level: number;
  brotli: boolean;
}
