import type { Incoming } from "./messages.ts";

/** Whether a browser says that it is loading a page. It sends these headers only to secure origins. */
export function isDeclaredNavigation({ header }: Incoming): boolean {
  const destination = header("sec-fetch-dest");
  return destination
    ? /^(document|i?frame)$/.test(destination)
    : header("sec-fetch-mode") === "navigate";
}

/** Whether a request seems to be for a page, as opposed to a script, an image or data. */
export function seemsNavigation({ header }: Incoming, lastName: string): boolean {
  const accept = header("accept") ?? "*/*";
  // Crawlers and curl accept anything. So does a page's fetch(), but it adds one of these headers.
  if (accept === "*/*")
    return !header("sec-fetch-dest") && !header("referer") && !lastName.includes(".");
  const asset =
    /\.([cm]?[jt]sx?|css|map|json|wasm|txt|xml|pdf|zip|gz|ico|svg|png|jpe?g|gif|web[pm]|webmanifest|avif|woff2?|otf|ttf|mp[34])$/i;
  return /text\/html(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(accept) && !asset.test(lastName);
}
