// Finds the URLs that a page or a style sheet loads: those of `<script>`, `<link>` and CSS's `url()`.
import type { Handler } from "htmlparser2";
import { tryOrUndefined } from "../../../templates/host.ts";

/** An escape, a comment, `@supports`, `{`, a `url()` or a string. Only a `url()` captures anything. */
const cssToken =
  /\\.|\/\*[\s\S]*?(?:\*\/|$)|@supports|\{|\burl\(\s*(?:"([^"\n]*)"|'([^'\n]*)'|([^\s()"']+))\s*\)|"[^"\\\n]*(?:\\\r?.[^"\\\n]*)*"?|'[^'\\\n]*(?:\\\r?.[^'\\\n]*)*'?/gis;

/** A URL between `@supports` and its `{` is only tested, and not loaded. */
function* urlsOutsideConditions(css: string): Iterable<string> {
  let isInCondition = false;
  for (const [token, doubleQuoted, singleQuoted, bare] of css.matchAll(cssToken)) {
    if (token.startsWith("@")) isInCondition = true;
    if (token === "{") isInCondition = false;
    const url = doubleQuoted ?? singleQuoted ?? bare;
    if (url && !isInCondition) yield url;
  }
}

/** A sheet that is too much for the regular expression gives no URL, and must not fail the run. */
export function urlsInCss(css: string): string[] {
  return tryOrUndefined(() => [...urlsOutsideConditions(css)]) ?? [];
}

/** The kinds of `<link>` that a browser fetches. The others only point to another page. */
const fetchedLink = /stylesheet|preload|prefetch|icon|startup-image|manifest/i;

/** The `type`s of `<script>` that a browser fetches. Any other marks data. */
const fetchedScript = /^(module|(text|application)\/(x-)?(java|ecma)script)?$/i;

/** A browser loads no tag inside these elements. */
const containers = new Set(["script", "style", "iframe", "noembed", "noframes", "template"]);

const templateTag = /\{[{%#]|<%|<\?(?!xml)/i;

/** `{#` is ordinary CSS. */
const templateTagInCss = /\{[{%]|<%|<\?(?!xml)/i;

/**
 * `base` is the `href` of the page's `<base>`, if it has one. A page whose text or base has the tags
 * of a template engine gives no URL, since the engine decides what is left of it.
 */
export async function urlsInHtml(
  html: string,
): Promise<{ urls: string[]; base: string | undefined }> {
  const { Parser } = await import("htmlparser2");
  // The parser takes time for each open element, which is quadratic where tags are left unclosed.
  class FlatParser extends Parser {
    protected override isVoidElement(name: string): boolean {
      return !containers.has(name);
    }
  }
  const urls: string[] = [];
  const sheets: string[] = [];
  let base: string | undefined;
  let openContainers = 0;
  let isInSheet = false;
  let isTemplate = false;
  const handler: Partial<Handler> = {
    onopentag(name, { src, href, rel = "", style, type = "" }) {
      if (openContainers === 0) {
        if (name === "script" && src && fetchedScript.test(type.trim())) urls.push(src);
        if (name === "link" && href && fetchedLink.test(rel)) urls.push(href);
        if (name === "base") base ??= href;
        if (style) sheets.push(style);
        isInSheet = name === "style" && (!type || type.toLowerCase() === "text/css");
      }
      if (containers.has(name)) openContainers++;
    },
    ontext(text) {
      if (isInSheet && !templateTagInCss.test(text)) sheets.push(text);
      if (openContainers === 0) isTemplate ||= templateTag.test(text);
    },
    onprocessinginstruction(name) {
      isTemplate ||= templateTag.test(`<${name}`);
    },
    onclosetag(name) {
      if (containers.has(name)) openContainers--;
      isInSheet = false;
    },
  };
  new FlatParser(handler, { recognizeSelfClosing: true }).end(html);
  isTemplate ||= templateTag.test(base ?? "");
  return { urls: isTemplate ? [] : [...urls, ...sheets.flatMap(urlsInCss)], base };
}
