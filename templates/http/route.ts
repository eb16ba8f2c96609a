import { childPath, splitPath } from "../paths.ts";
import type { FileSystem, Stats } from "../types.ts";
import { listingReply } from "./listing.ts";
import { type Incoming, type Reply, textReply } from "./messages.ts";
import { checkOptions } from "./options.ts";
import { createFileSender } from "./send.ts";
import type { HandlerOptions } from "./types.ts";
import { decodeSegment, encodePath, parseFingerprint, splitTarget } from "./urls.ts";

/** Whether a request is for a page, as opposed to a script, an image or data. */
function isNavigation({ header }: Incoming, path: string): boolean {
  const accept = header("accept") ?? "*/*";
  // Crawlers and curl accept anything. So does a page's fetch(), which says where it is from.
  if (accept === "*/*") {
    return !header("sec-fetch-dest") && !header("referer") && !/\.[^/]*$/.test(path);
  }
  const asset =
    /\.([cm]?[jt]sx?|css|map|json|wasm|txt|xml|pdf|zip|gz|ico|svg|png|jpe?g|gif|web[pm]|webmanifest|avif|woff2?|[ot]tf|mp[34])$/i;
  return /text\/html(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(accept) && !asset.test(path);
}

/** The one function that decides status, headers and body. It never throws. */
export function createResponder(
  fs: FileSystem,
  options: HandlerOptions,
): (request: Incoming) => Reply {
  checkOptions(fs, options);
  const { index = "index.html", fallback, notFound, dotfiles, listing } = options;
  const prefix = splitPath(options.prefix ?? "").map((name) => decodeSegment(name) ?? name);
  const extensions = (options.extensions ?? []).map((it) => it.replace(/^\.?/, "."));
  const send = createFileSender(fs, options);
  const pass = (reply: Reply): Reply => ({ ...reply, pass: true });
  const isServed = (name: string) =>
    name[0] !== "." || name === ".well-known" || (dotfiles && name !== "." && name !== "..");

  function find(path: string): Stats | undefined {
    try {
      return fs.stat(path);
    } catch (error) {
      const { code } = Object(error);
      if (code === "ENOENT" || code === "ENOTDIR") return undefined;
      throw error;
    }
  }

  function findFile(path: string | undefined): Stats | undefined {
    const stats = path === undefined ? undefined : find(path);
    return stats?.isFile() ? stats : undefined;
  }

  function miss(request: Incoming): Reply {
    const page = findFile(notFound);
    return page ? send(request, page, "notFound") : pass(textReply(404));
  }

  function directoryReply(request: Incoming, dir: string): Reply | undefined {
    // Where a framework cut its mount point off, only the original URL shows a missing slash.
    const [path, query] = splitTarget(request.originalUrl ?? request.url);
    if (!path.endsWith("/")) {
      const name = decodeSegment(path.slice(path.lastIndexOf("/") + 1)) ?? "";
      const location = `./${encodePath(name)}/${query.replace(/[^!-~]+/g, encodeURI)}`;
      return textReply(301, { location });
    }
    const page = index ? findFile(childPath(dir, index)) : undefined;
    if (page) return send(request, page, "file");
    if (!listing) return undefined;
    const children = fs.readdir(dir, { withFileTypes: true }).filter((it) => isServed(it.name));
    return listingReply(dir, children);
  }

  function route(request: Incoming): Reply {
    const [urlPath] = splitTarget(request.url);
    const segments = urlPath.split("/").filter(Boolean).map(decodeSegment);
    if (prefix.some((name) => name !== segments.shift()?.normalize())) return pass(textReply(404));
    if (request.method !== "GET" && request.method !== "HEAD") {
      return pass(textReply(405, { allow: "GET, HEAD" }));
    }
    if (urlPath[0] !== "/" || segments.includes(undefined)) return textReply(400);
    if (!segments.every((name) => name && isServed(name) && !name.includes("/"))) {
      return miss(request);
    }

    const path = `/${segments.join("/")}`;
    const exact = find(path);
    if (path !== "/" && !urlPath.endsWith("/")) {
      if (exact?.isFile()) return send(request, exact, "file");
      for (const extension of extensions) {
        const page = findFile(path + extension);
        if (page) return send(request, page, "file");
      }
      const hashed = exact ? undefined : parseFingerprint(path);
      const file = findFile(hashed?.path);
      if (hashed && file) {
        const isCurrent = file.sha256?.startsWith(hashed.hash);
        return isCurrent ? send(request, file, "fingerprinted") : miss(request);
      }
    }
    const reply = exact?.isDirectory() ? directoryReply(request, path) : undefined;
    if (reply) return reply;
    const app = isNavigation(request, path) ? findFile(fallback) : undefined;
    return app ? send(request, app, "fallback") : miss(request);
  }

  return (request) => {
    for (let attempt = 1; ; attempt++) {
      try {
        return route(request);
      } catch (error) {
        // A live file may change or go while it is being served.
        if (/^(ESTALE|ENOENT)$/.test(Object(error).code) && attempt < 4) continue;
        console.error(error);
        return textReply(500);
      }
    }
  };
}
