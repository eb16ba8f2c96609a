// The script of the treemap. It runs in the browser, and is bundled with d3-hierarchy.
import { type HierarchyRectangularNode, hierarchy, treemap } from "d3-hierarchy";
import { count, formatSize } from "../../base/sizes.ts";
import type { SizeNode, TreemapData } from "../size-tree.ts";
import { assignColours } from "./colours.ts";

type Tile = HierarchyRectangularNode<SizeNode>;

/** A tile of fewer square pixels is not drawn, which bounds the elements for any number of files. */
const MIN_AREA = 30;
const LABEL_HEIGHT = 17;
const ROWS_AT_ONCE = 200;

const byId = (id: string) => document.getElementById(id) as HTMLElement;
const { title, bytesOnDisk, root }: TreemapData = JSON.parse(byId("data").textContent ?? "");
const { key, colourOf } = assignColours(root);
const measure = byId("measure") as HTMLSelectElement;
/** The folders from the root to the one that is shown. */
let trail = [root];

function element(tag: string, text: string, onClick?: () => void): HTMLElement {
  const created = document.createElement(tag);
  created.textContent = text;
  if (onClick) created.addEventListener("click", onClick);
  return created;
}

const shownFolder = () => trail.at(-1) ?? root;
const labelOf = (node: SizeNode) => (node.children ? `${node.name}/` : node.name);
const pathOf = (lineage: SizeNode[]) => `/${lineage.slice(1).map(labelOf).join("")}`;
const areaOf = (node: SizeNode) => (measure.value === "size" ? node.size : node.stored);

function summarize({ stored, size, files, duplicates, duplicateOf, children }: SizeNode): string {
  const contents = children
    ? [count(files, "file"), count(duplicates, "duplicate")]
    : duplicateOf
      ? [`a duplicate of ${duplicateOf}`]
      : [];
  return [`${formatSize(stored)} stored`, `${formatSize(size)} original`, ...contents].join(", ");
}

function keyEntry(label: string, className: string, colour = ""): HTMLElement {
  const swatch = element("i", "");
  swatch.className = className;
  swatch.style.backgroundColor = colour;
  const entry = element("li", label);
  entry.prepend(swatch);
  return entry;
}

function drawKey(): void {
  byId("key").append(
    ...key.map(({ label, colour }) => keyEntry(label, "file", colour)),
    keyEntry("folder, or files too small to draw", "folder"),
    ...(root.duplicates > 0 ? [keyEntry("duplicate", "duplicate", "#8a94a3")] : []),
  );
}

function drawTile(tile: Tile): HTMLElement {
  const { data, x0, y0, x1, y1 } = tile;
  const lineage = [
    ...trail,
    ...tile
      .ancestors()
      .reverse()
      .slice(1)
      .map((it) => it.data),
  ];
  const hasLabel = x1 - x0 > 30 && y1 - y0 > LABEL_HEIGHT * (data.children ? 2 : 1);
  const details = `${pathOf(lineage)}: ${summarize(data)}`;
  const showDetails = () => {
    byId("details").textContent = details;
  };
  const box = element("div", hasLabel ? `${labelOf(data)} ${formatSize(areaOf(data))}` : "", () => {
    openFolder(lineage.filter((it) => it.children));
    // A touch screen cannot hover.
    if (!data.children) showDetails();
  });
  box.title = details;
  box.className = data.children ? "folder" : data.duplicateOf ? "file duplicate" : "file";
  box.style.cssText = `left:${x0}px;top:${y0}px;width:${x1 - x0}px;height:${y1 - y0}px`;
  if (!data.children) box.style.backgroundColor = colourOf(data.name);
  box.addEventListener("pointerenter", showDetails);
  return box;
}

function drawMap(folder: SizeNode): void {
  const { clientWidth, clientHeight } = byId("map");
  const nodes = hierarchy(folder)
    .sum((it) => (it.children ? 0 : areaOf(it)))
    .sort((a, b) => areaOf(b.data) - areaOf(a.data));
  const isLarge = (it: Tile) => (it.x1 - it.x0) * (it.y1 - it.y0) >= MIN_AREA;
  const layout = treemap<SizeNode>()
    .size([clientWidth, clientHeight])
    .paddingOuter((it) => (it.depth > 0 && isLarge(it) ? 2 : 0))
    .paddingTop((it) => (it.depth > 0 && it.y1 - it.y0 > 2 * LABEL_HEIGHT ? LABEL_HEIGHT : 0));
  const tiles = layout(nodes)
    .descendants()
    .filter((it) => it.depth > 0 && isLarge(it));
  byId("map").replaceChildren(...tiles.map(drawTile));
}

function drawRows(entries: SizeNode[]): void {
  const rows = entries.slice(0, ROWS_AT_ONCE).map((node) => {
    const name = node.children
      ? element("button", labelOf(node), () => openFolder([...trail, node]))
      : element("span", node.name);
    const row = element("tr", "");
    row.title = `${labelOf(node)}: ${summarize(node)}`;
    row.append(
      element("td", ""),
      element("td", node.duplicateOf ? "duplicate" : formatSize(node.stored)),
      element("td", formatSize(node.size)),
    );
    row.firstElementChild?.append(name);
    return row;
  });
  byId("rows").append(...rows);
  const rest = entries.slice(ROWS_AT_ONCE);
  if (rest.length === 0) return;
  const more = element("button", `${rest.length} more`, () => {
    more.remove();
    drawRows(rest);
  });
  byId("rows").append(more);
}

function show(folders: SizeNode[]): void {
  trail = folders;
  const folder = shownFolder();
  byId("trail").replaceChildren(
    ...trail.map((it, i) =>
      element("button", i ? labelOf(it) : title, () => openFolder(trail.slice(0, i + 1))),
    ),
  );
  byId("totals").textContent = summarize(folder);
  byId("details").textContent =
    "Click a folder to open it. Duplicates are stored once, and are striped under original size.";
  byId("rows").replaceChildren();
  drawRows((folder.children ?? []).toSorted((a, b) => areaOf(b) - areaOf(a)));
  byId("table").scrollTop = 0;
  drawMap(folder);
}

/** The URL's fragment holds the folder's path, so that Back and a reload keep to it. */
const fragmentOf = (folders: SizeNode[]) => `#${encodeURI(pathOf(folders))}`;

function trailInUrl(): SizeNode[] {
  const folders = [root];
  for (let next: SizeNode | undefined = root; next; ) {
    next = next.children?.find(
      (it) => it.children && location.hash.startsWith(fragmentOf([...folders, it])),
    );
    if (next) folders.push(next);
  }
  return folders;
}

/** Shows another folder, and puts the focus on its name, since the old view's buttons are gone. */
function moveTo(folders: SizeNode[]): void {
  if (folders.at(-1) === shownFolder()) return;
  show(folders);
  (byId("trail").lastElementChild as HTMLElement).focus();
}

function openFolder(folders: SizeNode[]): void {
  if (folders.at(-1) !== shownFolder()) location.hash = fragmentOf(folders);
  moveTo(folders);
}

document.title = title;
byId("disk").textContent = `Whole module: ${formatSize(bytesOnDisk)} on disk`;
drawKey();
measure.addEventListener("change", () => show(trail));
addEventListener("resize", () => drawMap(shownFolder()));
addEventListener("hashchange", () => moveTo(trailInUrl()));
show(trailInUrl());
