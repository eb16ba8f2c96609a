import type { Stats } from "../types.ts";
import { preconditionStatus } from "./conditions.ts";
import type { Incoming } from "./messages.ts";
import { type Reply, textReply } from "./messages.ts";
import { encodePath } from "./urls.ts";

/** The HTML page that lists `dir`. `base` is the directory's URL, relative to the request. */
export function listingReply(
  request: Incoming,
  dir: string,
  base: string,
  children: Stats[],
): Reply {
  const status = preconditionStatus(request, undefined, undefined);
  if (status === 412) return textReply(status);
  if (status === 304) return { status, headers: { "cache-control": "no-cache" } };
  const asText = (text: string) => text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
  const rows = children.map((child) => {
    const name = child.isDirectory() ? `${child.name}/` : child.name;
    return `<li><a href="${base}${encodePath(name)}">${asText(name)}</a></li>\n`;
  });
  const parent = `<p><a href="${base === "./" ? "../" : "./"}">Parent directory</a></p>\n`;
  const viewport = '<meta name="viewport" content="width=device-width">';
  const title = `Index of ${asText(dir)}`;
  const page = `<!doctype html>\n${viewport}\n<title>${title}</title>\n<h1>${title}</h1>\n${dir === "/" ? "" : parent}<ul>\n${rows.join("")}</ul>\n`;
  return textReply(200, { "content-type": "text/html; charset=utf-8" }, page);
}
