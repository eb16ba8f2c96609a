import type { Incoming } from "./messages.ts";

/** The request headers that tell a visit to a page from other requests, for `Vary`. */
export const navigationHeaders =
  "Accept, Sec-Fetch-Dest, Sec-Fetch-Mode, Referer, Upgrade-Insecure-Requests";

function acceptsHtml(accept: string | undefined): boolean {
  return /text\/html(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(accept ?? "");
}

/** Whether a browser says that it is loading a page. */
export function isDeclaredNavigation({ header }: Incoming): boolean {
  const [destination, mode] = [header("sec-fetch-dest"), header("sec-fetch-mode")];
  // Browsers send those two headers only to secure origins.
  if (!destination && !mode)
    return header("upgrade-insecure-requests") === "1" && acceptsHtml(header("accept"));
  if (!destination) return mode === "navigate";
  // A download has no destination, nor has a visit that a service worker passes on. Only the visit
  // asks for HTML.
  if (destination === "empty") return mode === "navigate" && acceptsHtml(header("accept"));
  return /^(document|i?frame)$/.test(destination);
}

/**
 * A Sec-Fetch header as the browser would send it. A service worker sees a page's request before
 * the browser adds those. A request with no Accept header is a download, or comes from the program.
 */
export function serviceWorkerHeader(request: Request, name: string): string | undefined {
  if (!name.startsWith("sec-fetch-") || !("ServiceWorkerGlobalScope" in globalThis))
    return undefined;
  // workerd has that global too, but its requests have no mode.
  const { mode, destination } = Object(request);
  if (!mode || (mode !== "navigate" && !request.headers.has("accept"))) return undefined;
  return name === "sec-fetch-mode" ? mode : destination || "empty";
}

/** Whether a request seems to be for a page, as opposed to a script, an image or data. */
export function seemsNavigation({ header }: Incoming, lastName: string): boolean {
  const accept = header("accept") ?? "*/*";
  // Crawlers and curl accept anything. So does a page's fetch(), but it adds one of these headers.
  if (accept === "*/*")
    return !header("sec-fetch-dest") && !header("referer") && !lastName.includes(".");
  const asset =
    /\.([cm]?[jt]sx?|css|map|json|wasm|txt|xml|pdf|zip|gz|ico|svg|png|jpe?g|gif|web[pm]|webmanifest|avif|woff2?|otf|ttf|mp[34])$/i;
  return acceptsHtml(accept) && !asset.test(lastName);
}
