import type { Stats } from "../types.ts";

export interface HandlerOptions {
  /** The URL path to serve under, such as `/static`. @default "/" */
  prefix?: string | undefined;
  /** The file that a directory's URL serves, the first of several, or `false`. @default "index.html" */
  index?: string | readonly string[] | false | undefined;
  /** Endings to try when no file matches: with `["html"]`, `/about` serves `/about.html`. @default [] */
  extensions?: readonly string[] | undefined;
  /** The page of a single-page app, served when a page navigation matches no file. */
  fallback?: string | undefined;
  /** URL prefixes that never get the `fallback`, such as `/api`. @default [] */
  fallbackExclude?: readonly string[] | undefined;
  /** The page to send with a 404. */
  notFound?: string | undefined;
  /** For files that are not fingerprinted. @default "no-cache" */
  cacheControl?: string | ((stats: Stats) => string | undefined) | undefined;
  /** More headers to send with files. */
  headers?: ExtraHeaders | ((stats: Stats) => ExtraHeaders | undefined) | undefined;
  /** Serve names that start with a dot. `.well-known` is always served. @default false */
  dotfiles?: boolean | undefined;
  /** List directories that have no index. @default false */
  listing?: boolean | undefined;
  /** Redirect `/dir` to `/dir/`. With `false`, both serve the index. @default true */
  redirect?: boolean | undefined;
  /** Send the stored gzip and brotli streams. @default true */
  compress?: boolean | undefined;
}

export type ExtraHeaders = Readonly<Record<string, string | number | undefined>>;

/** Fits `node:http`, `node:http2`, Express and Connect. */
export type Middleware = (
  request: {
    method?: string | undefined;
    url?: string | undefined;
    originalUrl?: string | undefined;
    baseUrl?: string | undefined;
    headers: Record<string, string | string[] | undefined>;
  },
  response: {
    statusCode?: number;
    getHeader(name: string): unknown;
    writeHead(status: number, headers: Record<string, string>): unknown;
    end(): unknown;
    end(body: Uint8Array): unknown;
  },
  next?: () => void,
) => void;
