// What a module exports beside its filesystem. `--name` may be none of these.

export const TYPE_EXPORTS: string[] = [
  "AssetPath",
  "Bytes",
  "EmbeddedFileSystem",
  "FileHandle",
  "FileSystem",
  "Stats",
];
export const HTTP_TYPE_EXPORTS: string[] = ["HandlerOptions", "Middleware"];

/** Each with the template that defines it. */
export const HTTP_FUNCTIONS: Record<string, string> = {
  createHandler: "http/adapters",
  createMiddleware: "http/adapters",
  fingerprint: "http/urls",
};
