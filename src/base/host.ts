import { EmbedAssetsError } from "./errors.ts";

/** `bin/embed-assets.js` makes the same check, before it loads code that an old Node cannot parse. */
export function checkNodeVersion(): void {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  if (major > 22 || (major === 22 && minor >= 3) || (major === 20 && minor >= 16)) return;
  const message = `embed-assets needs Node ^20.16 || >=22.3, and this is ${process.versions.node}. Upgrade Node.`;
  throw new EmbedAssetsError("OPTION", message);
}
