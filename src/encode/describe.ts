import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { posix } from "node:path";
import mime from "mime";

export function sha256(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

const textTypes = /^text\/|^application\/(javascript|json|manifest\+json)$/;

/** The media type for a name. It has a charset only when the content is UTF-8 text. */
export function mediaType(path: string, content: Uint8Array): string {
  const extension = posix.extname(path).slice(1).toLowerCase();
  // The registered meaning of these is MPEG video.
  const isTypeScript = /^([cm]?ts|tsx)$/.test(extension) && isUtf8(content);
  const type = isTypeScript
    ? "text/plain"
    : (mime.getType(extension) ?? "application/octet-stream");
  return textTypes.test(type) && isUtf8(content) ? `${type}; charset=utf-8` : type;
}
