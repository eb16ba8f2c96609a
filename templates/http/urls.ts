import { fail } from "../errors.ts";
import type { FileSystem } from "../types.ts";

/** Percent-encodes a path, leaving nothing that could end a URL or an HTML attribute. */
export function encodePath(path: string): string {
  return encodeURI(path).replace(/[#?&']/g, (char) => `%${char.charCodeAt(0).toString(16)}`);
}

/** The path and query of a request target. */
export function splitTarget(target: string): [path: string, query: string] {
  const relative = target[0] === "/" ? target : target.replace(/^\w[\w+.-]*:\/\/[^/?#]*\/?/, "/");
  const end = relative.search(/[?#]/);
  if (end < 0) return [relative, ""];
  return [relative.slice(0, end), relative.slice(end).split("#")[0] ?? ""];
}

/** Decodes one segment of a URL path. `undefined` means that it is malformed. */
export function decodeSegment(segment: string): string | undefined {
  try {
    const name = segment.includes("%") ? decodeURIComponent(segment) : segment;
    return name.includes("\0") ? undefined : name;
  } catch {
    return undefined;
  }
}

/**
 * The URL path of a file with its content hash in the name. Handlers serve it as immutable.
 *
 * @example
 * fingerprint(assets, "/app.js"); // "/app.3f9a1c2e7b04d865.js"
 */
export function fingerprint(fs: FileSystem, path: string): string {
  const stats = fs.stat(path);
  if (!stats.sha256) fail(stats.isFile() ? "EINVAL" : "EISDIR", "fingerprint", path);
  const dot = stats.name.lastIndexOf(".");
  const cut = stats.path.length - (dot > 0 ? stats.name.length - dot : 0);
  const hash = stats.sha256.slice(0, 16);
  return encodePath(`${stats.path.slice(0, cut)}.${hash}${stats.path.slice(cut)}`);
}

/** Undoes `fingerprint` on a decoded path. */
export function parseFingerprint(path: string): { path: string; hash: string } | undefined {
  const [, stem, hash, extension = ""] =
    /^([\s\S]*?[^/])\.([\da-f]{16})(\.[^./]*)?$/.exec(path) ?? [];
  return hash ? { path: stem + extension, hash } : undefined;
}
