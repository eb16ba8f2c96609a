// The commands that read a generated module: `ls` and `extract`. It stays open until they exit.
import { printable } from "../base/errors.ts";
import { count } from "../base/sizes.ts";
import { moduleFileSystem } from "../format/module-fs.ts";
import { readModule } from "../format/reader.ts";
import { extract } from "../fs/extract.ts";
import { compilePattern, matches, normalizePattern } from "../select/patterns.ts";
import { printData, say, tabulate } from "./terminal.ts";

export async function listModule(
  file: string,
  glob: string | undefined,
  { json }: { json?: boolean },
): Promise<void> {
  const pattern = compilePattern(normalizePattern(glob ?? "*"));
  const files = readModule(file)
    .records.filter(
      ({ path, entry }) => entry.sha256 && matches(pattern, path.split("/").slice(1), false),
    )
    .map(({ path, entry }) => ({
      path,
      size: entry.size,
      storedSize: (entry.gzipSize ?? entry.size) + (entry.brotliSize ?? 0),
      encoding: entry.gzipSize ? "gzip" : "identity",
      contentType: entry.type ?? "",
      sha256: entry.sha256,
    }));
  if (json) return printData(`${JSON.stringify(files)}\n`);
  const rows = files.map((it) =>
    [`${it.size}`, `${it.storedSize}`, it.contentType, it.path].map(printable),
  );
  const table = tabulate([["SIZE", "STORED", "TYPE", "PATH"], ...rows], "rrll");
  return printData(`${table.join("\n")}\n`);
}

export function extractModule(
  file: string,
  dir: string,
  { force, quiet }: { force?: boolean; quiet?: boolean },
): void {
  const paths = extract(moduleFileSystem(file, readModule(file)), dir, { force });
  if (!quiet) say([`Extracted ${count(paths.length, "file")} to ${printable(dir)}.`]);
}
