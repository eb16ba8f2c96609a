import type { SidecarSource } from "./types.ts";

/** The module's own code defines this. */
declare const sidecar: { open(source?: SidecarSource): void };

/**
 * Opens the file that holds the contents of the embedded files, and throws if it is missing or is not
 * this module's. Without a `source`, it looks where the first read would. In a dev module it does nothing.
 *
 * @example
 * openSidecar(await (await fetch("/assets.gen.ts.bin")).arrayBuffer());
 */
export function openSidecar(source?: SidecarSource): void {
  sidecar.open(source);
}
