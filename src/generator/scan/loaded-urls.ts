// Finds the URLs that a page or a style sheet loads: those of `<script>`, `<link>` and CSS's `url()`.
import { tryOrUndefined } from "../../../templates/host.ts";

/** An escape, a comment, a `url()` or a string. Only a `url()` captures anything. */
const cssToken =
  /\\.|\/\*[\s\S]*?(?:\*\/|$)|\burl\(\s*(?:"([^"\n]*)"|'([^'\n]*)'|([^\s()"']+))\s*\)|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\\\n]*(?:\\.[^'\\\n]*)*'?/gi;

/** A sheet that is too much for the regular expression gives no URL, and must not fail the run. */
export function urlsInCss(css: string): string[] {
  return (
    tryOrUndefined(() =>
      [...css.matchAll(cssToken)].flatMap((it) => it[1] ?? it[2] ?? it[3] ?? []),
    ) ?? []
  );
}

/** The kinds of `<link>` that a browser fetches. The others only point to another page. */
const fetchedLink = /stylesheet|preload|prefetch|icon|image|manifest/i;

/** `base` is the `href` of the page's `<base>`, if it has one. */
export async function urlsInHtml(
  html: string,
): Promise<{ urls: string[]; base: string | undefined }> {
  const { Parser } = await import("htmlparser2");
  const urls: string[] = [];
  const sheets: string[] = [];
  let base: string | undefined;
  let isInStyle = false;
  new Parser({
    onopentag(name, { src, href, rel = "", style }) {
      if (name === "script" && src) urls.push(src);
      if (name === "link" && href && fetchedLink.test(rel)) urls.push(href);
      if (name === "base") base ??= href;
      if (style) sheets.push(style);
      isInStyle = name === "style";
    },
    ontext(text) {
      if (isInStyle) sheets.push(text);
    },
    onclosetag() {
      isInStyle = false;
    },
  }).end(html);
  return { urls: [...urls, ...sheets.flatMap(urlsInCss)], base };
}
