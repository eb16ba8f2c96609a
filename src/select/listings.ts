// Lets a live filesystem find one name without listing its directory each time.
import { type Dirent, readdirSync, type Stats, statSync } from "node:fs";

interface Listing {
  version: string;
  expires: number;
  /** By name in NFC, which two entries may share. */
  entries: Map<string, Dirent[]>;
}

/** Some mounts do not update a directory's times, so no listing is trusted for longer. */
const LIFETIME_MS = 1000;
const MAX_LISTINGS = 1000;
const listings = new Map<string, Listing>();

export function versionOf({ ino, size, mtimeMs, ctimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
}

/** Whether the next change would alter `versionOf`. Whole seconds suggest FAT's 2-second clock. */
export function isVersionReliable({ ctimeMs }: Stats): boolean {
  return Date.now() - ctimeMs > (ctimeMs % 1000 === 0 ? 2000 : 25);
}

/** The entries of `dir` whose name in NFC is `name`. */
export function entriesNamed(dir: string, name: string): Dirent[] {
  const stats = statSync(dir);
  let listing = listings.get(dir);
  if (listing?.version !== versionOf(stats) || listing.expires < Date.now()) {
    const expires = isVersionReliable(stats) ? Date.now() + LIFETIME_MS : 0;
    listing = { version: versionOf(stats), expires, entries: new Map() };
    for (const entry of readdirSync(dir, { withFileTypes: true })) {
      const key = entry.name.normalize("NFC");
      listing.entries.set(key, [...(listing.entries.get(key) ?? []), entry]);
    }
    if (listings.size >= MAX_LISTINGS) listings.clear();
    listings.set(dir, listing);
  }
  return listing.entries.get(name) ?? [];
}
