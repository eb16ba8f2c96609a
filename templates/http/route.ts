import { childPath, splitPath } from "../paths.ts";
import type { FileSystem, Stats } from "../types.ts";
import type { BodyPacker } from "./bodies.ts";
import { listingReply } from "./listing.ts";
import { type Incoming, isPrivate, type Reply, textReply } from "./messages.ts";
import { isDeclaredNavigation, seemsNavigation } from "./navigation.ts";
import { checkOptions } from "./options.ts";
import { createFileSender } from "./send.ts";
import type { HandlerOptions } from "./types.ts";
import { decodeSegment, encodePath, parseFingerprint, splitTarget } from "./urls.ts";

/** The decoded names of a URL path. One that is malformed is `undefined`. */
function namesOf(urlPath: string): (string | undefined)[] {
  return urlPath.split("/").filter(Boolean).map(decodeSegment);
}

function prefixNames(prefix: string): string[] {
  return splitPath(prefix).map((name) => decodeSegment(name) ?? name);
}

function startsWithNames(names: (string | undefined)[], prefix: string[]): boolean {
  return prefix.every((name, i) => name === names[i]?.normalize());
}

/** Checks the options, and gives the function that decides every reply. That one never throws. */
export function createResponder(
  fs: FileSystem,
  options: HandlerOptions,
  pack?: BodyPacker,
): (request: Incoming) => Reply {
  checkOptions(fs, options);
  const { index = "index.html", fallback, notFound, dotfiles, listing, redirect = true } = options;
  const prefix = prefixNames(options.prefix ?? "");
  const excluded = (options.fallbackExclude ?? []).map(prefixNames);
  const indexes = index ? [index].flat() : [];
  const extensions = (options.extensions ?? []).map((it) => it.replace(/^\.?/, "."));
  const isAllPrivate = typeof options.cacheControl === "string" && isPrivate(options.cacheControl);
  const send = createFileSender(fs, options, pack);
  const passOn = (reply: Reply): Reply => ({ ...reply, passOn: true });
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

  function notFoundReply(request: Incoming): Reply {
    const page = findFile(notFound);
    return page ? send(request, page, "notFound") : passOn(textReply(404));
  }

  /**
   * The reply to a request that matches no file, if the `fallback` options decide it. Without
   * `mayGuess`, only a navigation that the browser declares gets the fallback page.
   */
  function fallbackReply(
    request: Incoming,
    names: (string | undefined)[],
    mayGuess: boolean,
  ): Reply | undefined {
    const whole = namesOf(splitTarget(request.originalUrl ?? request.url)[0]);
    if (excluded.some((it) => startsWithNames(names, it) || startsWithNames(whole, it)))
      return passOn(notFoundReply(request));
    const isPage =
      isDeclaredNavigation(request) ||
      (mayGuess && seemsNavigation(request, names[names.length - 1] ?? ""));
    const app = isPage ? findFile(fallback) : undefined;
    return app && send(request, app, "fallback");
  }

  function directoryReply(request: Incoming, dir: string): Reply | undefined {
    const page = indexes.map((name) => findFile(childPath(dir, name))).find(Boolean);
    if (!page && !listing) return undefined;
    // Where a framework cut its mount point off, only the original URL shows a missing slash.
    const [path, query] = splitTarget(request.originalUrl ?? request.url);
    const name = decodeSegment(path.slice(path.lastIndexOf("/") + 1));
    const base = name ? `./${encodePath(name)}/` : "./";
    if (name && redirect)
      return textReply(301, { location: base + query.replace(/[^!-~]+/g, encodeURI) });
    if (page) return send(request, page, "file");
    const children = fs.readdir(dir, { withFileTypes: true }).filter((it) => isServed(it.name));
    return listingReply(request, dir, base, children);
  }

  function route(request: Incoming): Reply {
    const [urlPath] = splitTarget(request.url);
    const segments = namesOf(urlPath);
    if (!startsWithNames(segments.splice(0, prefix.length), prefix)) return passOn(textReply(404));
    if (request.method !== "GET" && request.method !== "HEAD") {
      return passOn(textReply(405, { allow: "GET, HEAD" }));
    }
    if (urlPath[0] !== "/") return textReply(400);
    if (segments.includes(undefined))
      return fallbackReply(request, segments, false) ?? textReply(400);
    const hasOnlyServedNames = segments.every((name) => name?.split("/").every(isServed));
    if (!hasOnlyServedNames || segments.some((name) => name?.includes("/"))) {
      return fallbackReply(request, segments, hasOnlyServedNames) ?? notFoundReply(request);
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
        return isCurrent ? send(request, file, "fingerprinted") : notFoundReply(request);
      }
    }
    const reply = exact?.isDirectory() ? directoryReply(request, path) : undefined;
    return reply ?? fallbackReply(request, segments, true) ?? notFoundReply(request);
  }

  return (request) => {
    for (let attempt = 1; ; attempt++) {
      try {
        const reply = route(request);
        // When `cacheControl` makes every file private, listings and errors are private too.
        if (isAllPrivate && reply.headers["cache-control"] === "no-cache")
          reply.headers["cache-control"] = "private, no-cache";
        return reply;
      } catch (error) {
        // A live file may change or go while it is being served.
        if (/^(ESTALE|ENOENT)$/.test(Object(error).code) && attempt < 4) continue;
        Object(globalThis).console?.error(error);
        return textReply(500);
      }
    }
  };
}
