// A watcher rebuilds when a module changes. An error changes no module, so to have it reported, a
// plugin changes the time of a watched file.
import { statSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { tryOrUndefined } from "../../templates/host.ts";
import { randomTag } from "../base/temporary.ts";

/** Watchers do not trust the time of a younger file: webpack rebuilds, and esbuild ignores it. */
const TRUSTED_AGE_MS = 10_000;

export function touch(files: string[], time: Date = new Date()): void {
  for (const file of files) tryOrUndefined(() => utimesSync(file, time, time));
}

/** Makes young files old enough for a watcher to trust their times, and returns those files. */
export function backdate(files: string[]): string[] {
  const trusted = new Date(Date.now() - TRUSTED_AGE_MS);
  const young = files.filter((file) => tryOrUndefined(() => statSync(file).mtime > trusted));
  touch(young, trusted);
  return young;
}

/** An empty file for a watcher that has no module to watch. */
export function createStandIn(): string {
  const file = path.join(tmpdir(), `embed-assets-watch-${randomTag()}`);
  writeFileSync(file, "", { flag: "wx" });
  return file;
}
