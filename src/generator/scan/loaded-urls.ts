// Finds the URLs that a page or a style sheet loads: those of `<script>`, `<link>` and CSS's `url()`.
import type { DefaultTreeAdapterMap } from "parse5";

type Element = DefaultTreeAdapterMap["element"];

/** A comment, a `url()` or a string. Only a `url()` captures anything. */
const cssToken =
  /\/\*[\s\S]*?(?:\*\/|$)|\burl\(\s*(?:"([^"\n]*)"|'([^'\n]*)'|([^\s()"']*))\s*\)|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'/gi;

export function urlsInCss(css: string): string[] {
  return [...css.matchAll(cssToken)].flatMap((it) => it[1] ?? it[2] ?? it[3] ?? []);
}

/** A `<link>` of these kinds only points to another page. */
const hyperlink = /^(alternate|author|canonical|help|license|me|next|prev|search)$/i;

const attributeOf = ({ attrs }: Element, name: string) =>
  attrs.find((it) => it.name === name)?.value;

function urlsOfElement(element: Element): string[] {
  const { tagName, childNodes } = element;
  const isLoadedLink = tagName === "link" && !hyperlink.test(attributeOf(element, "rel") ?? "");
  const own =
    tagName === "script"
      ? attributeOf(element, "src")
      : isLoadedLink && attributeOf(element, "href");
  const sheets = tagName === "style" ? childNodes.map((it) => ("value" in it ? it.value : "")) : [];
  return [
    ...(own ? [own] : []),
    ...[...sheets, attributeOf(element, "style") ?? ""].flatMap(urlsInCss),
  ];
}

/** `base` is the `href` of the page's `<base>`, if it has one. */
export async function urlsInHtml(
  html: string,
): Promise<{ urls: string[]; base: string | undefined }> {
  const { parse } = await import("parse5");
  const childrenOf = (parent: Pick<Element, "childNodes">) =>
    parent.childNodes.filter((it) => "tagName" in it);
  const elements = childrenOf(parse(html));
  for (const element of elements) for (const child of childrenOf(element)) elements.push(child);
  const bases = elements.filter((it) => it.tagName === "base");
  return {
    urls: elements.flatMap(urlsOfElement),
    base: bases.flatMap((it) => attributeOf(it, "href") ?? [])[0],
  };
}
