import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { attempt, pathError, unlessMissing } from "../base/errors.ts";
import { readPackageFile } from "../base/package-files.ts";
import { literal } from "../format/escape.ts";
import type { SizeNode } from "./size-tree.ts";

const OPENING =
  '<!doctype html>\n<html lang="en">\n<meta name="generator" content="embed-assets">\n';

/** The data enters the page as JSON, and its script only ever sets it as text. */
function renderPage(title: string, root: SizeNode): string {
  return `${OPENING}<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<style>${readPackageFile("dist/src/bundle/treemap.css")}</style>
<header>
  <nav id="trail"></nav>
  <span id="totals"></span>
  <label>Area <select id="measure"><option value="stored">stored size</option><option value="size">original size</option></select></label>
</header>
<main id="map"></main>
<aside><table><thead><tr><th>name<th>stored<th>original<tbody id="rows"></table></aside>
<footer id="details"></footer>
<script type="application/json" id="data">${literal({ title, root })}</script>
<script>${readPackageFile("dist/src/bundle/treemap.js")}</script>
`;
}

/** Writes one page that loads nothing. It replaces only a page that it wrote. */
export function writeTreemap(file: string, title: string, root: SizeNode): void {
  attempt("OUTPUT", file, () => {
    const old = unlessMissing(() => readFileSync(file, "utf8"));
    if (old && !old.replaceAll("\r", "").startsWith(OPENING)) {
      throw pathError(
        "OUTPUT",
        file,
        "is not a treemap that embed-assets wrote. Remove it, or choose another name.",
      );
    }
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, renderPage(title, root));
  });
}
