import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { tryOrUndefined } from "../../templates/host.ts";
import { pathError, unlessMissing, withPathError } from "../base/errors.ts";
import { readPackageFile } from "../base/package-files.ts";
import { literal } from "../format/escape.ts";
import { describeOutput } from "../format/output.ts";
import { placesOf } from "../format/output-places.ts";
import { joinSingleFolders, type SizeNode, type TreemapData } from "./size-tree.ts";

const OPENING =
  '<!doctype html>\n<html lang="en">\n<meta name="generator" content="embed-assets">\n';

/** The data enters the page as JSON, and its script only ever sets it as text. */
function renderPage(data: TreemapData): string {
  return `${OPENING}<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<style>${readPackageFile("dist/src/bundle/treemap.css")}</style>
<header>
  <nav id="trail"></nav>
  <span id="disk"></span>
  <span id="totals"></span>
  <label>Area <select id="measure" autocomplete="off"><option value="stored">stored size</option><option value="size">original size</option></select></label>
</header>
<main id="map"></main>
<aside id="table"><table><thead><tr><th>name<th>stored<th>original<tbody id="rows"></table></aside>
<ul id="key" aria-label="Colours"></ul>
<footer id="details"></footer>
<script type="application/json" id="data">${literal(data)}</script>
<script>${readPackageFile("dist/src/bundle/treemap.js")}</script>
`;
}

/** The size of a module's file and of the other files that hold its assets. */
function sizeOnDisk(module: string): number {
  // `ls` also reads a module that was saved under a name that no output can have.
  const others = tryOrUndefined(() =>
    placesOf(describeOutput(module)).flatMap((it) => it.removable(new Set())),
  );
  return [module, ...(others ?? [])].reduce(
    (sum, it) => sum + (unlessMissing(() => statSync(it).size) ?? 0),
    0,
  );
}

/** Writes to `file` a page about `module` that loads nothing. It replaces only a page that it wrote. */
export function writeTreemap(file: string, module: string, root: SizeNode): void {
  const data = {
    title: path.basename(module),
    bytesOnDisk: withPathError("MODULE", module, () => sizeOnDisk(module)),
    root: joinSingleFolders(root),
  };
  withPathError("OUTPUT", file, () => {
    const old = unlessMissing(() => readFileSync(file, "utf8"));
    if (old && !old.replaceAll("\r", "").startsWith(OPENING)) {
      throw pathError(
        "OUTPUT",
        file,
        "is not a treemap that embed-assets wrote. Remove it, or choose another name.",
      );
    }
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, renderPage(data));
  });
}
