// Where a module's bytes go, by folder.
import { compareText } from "../base/asset-paths.ts";
import { printable } from "../base/errors.ts";
import { formatSize } from "../base/sizes.ts";

export interface SizedFile {
  path: string;
  size: number;
  /** What the file adds to the module, before base64. A duplicate adds nothing. */
  stored: number;
  duplicateOf?: string | undefined;
}

export interface SizeNode extends Omit<SizedFile, "path"> {
  name: string;
  files: number;
  duplicates: number;
  /** A folder's entries, largest first. A file has none. */
  children?: SizeNode[];
}

/** What the treemap's page is given. */
export interface TreemapData {
  title: string;
  /** The size of the module and its parts, whichever files `root` shows. */
  bytesOnDisk: number;
  root: SizeNode;
}

export function buildSizeTree(files: SizedFile[]): SizeNode {
  const newNode = (name: string): SizeNode => ({
    name,
    size: 0,
    stored: 0,
    files: 0,
    duplicates: 0,
  });
  const root: SizeNode = { ...newNode("/"), children: [] };
  const nodes = new Map([["", root]]);
  for (const { path, size, stored, duplicateOf } of files) {
    let key = "";
    const lineage = [root];
    for (const name of path.split("/").slice(1)) {
      const parent = nodes.get(key) ?? root;
      key += `/${name}`;
      const node = nodes.get(key) ?? newNode(name);
      parent.children ??= [];
      if (!nodes.has(key)) parent.children.push(node);
      if (key === path) node.duplicateOf = duplicateOf;
      nodes.set(key, node);
      lineage.push(node);
    }
    for (const node of lineage) {
      node.size += size;
      node.stored += stored;
      node.files++;
      if (duplicateOf) node.duplicates++;
    }
  }
  for (const { children } of nodes.values())
    children?.sort((a, b) => b.stored - a.stored || compareText(a.name, b.name));
  return root;
}

/** Below `folder`, turns a folder `a` that holds only the folder `b` into one named `a/b`. */
export function joinSingleFolders(folder: SizeNode): SizeNode {
  function join(node: SizeNode): SizeNode {
    const [only, second] = node.children ?? [];
    if (!only?.children || second) return joinSingleFolders(node);
    return join({ ...only, name: `${node.name}/${only.name}` });
  }
  return folder.children ? { ...folder, children: folder.children.map(join) } : folder;
}

/** Of a folder's entries below this share of the whole, only the first few get a row. */
const SMALL_SHARE = 0.01;
const FIRST_FEW = 5;
/** A module with no more files than this gets a row for every entry. */
const FEW_FILES = 50;
const WIDEST_BAR = 20;

/** East Asian characters and emoji take two columns. */
function columnsOf(text: string): number {
  const wide =
    /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu;
  return [...text].length + (text.match(wide)?.length ?? 0);
}

function shorten(text: string, columns: number): string {
  if (columnsOf(text) <= columns) return text;
  const chars = [...text].slice(0, columns);
  while (chars.length > 0 && columnsOf(chars.join("")) >= columns) chars.pop();
  return `${chars.join("")}…`;
}

/** One row for each entry that matters, none wider than `columns`. */
export function renderSizeTree(root: SizeNode, columns: number): string[] {
  const barWidth = Math.min(WIDEST_BAR, Math.floor(columns / 5));
  const shareOf = (stored: number) => stored / (root.stored || 1);
  const isSignificant = (it: SizeNode) =>
    root.files <= FEW_FILES || shareOf(it.stored) >= SMALL_SHARE;
  function row(stored: number, label: string): string {
    const share = shareOf(stored);
    const bar = "█".repeat(Math.round(share * barWidth)).padEnd(barWidth);
    return shorten(
      `${formatSize(stored).padStart(8)} ${(100 * share).toFixed(1).padStart(5)}% ${bar} ${label}`,
      columns,
    );
  }
  function rowsBelow({ children = [] }: SizeNode, indent: string): string[] {
    const isShown = (it: SizeNode, i: number) => i < FIRST_FEW || isSignificant(it);
    const rest = children.filter((it, i) => !isShown(it, i));
    const rows = children.filter(isShown).flatMap((it) => {
      const suffix = it.children ? "/" : it.duplicateOf ? ` = ${it.duplicateOf}` : "";
      return [
        row(it.stored, indent + printable(it.name + suffix)),
        ...(isSignificant(it) ? rowsBelow(it, `${indent}  `) : []),
      ];
    });
    const restStored = rest.reduce((sum, it) => sum + it.stored, 0);
    return rest.length > 0 ? [...rows, row(restStored, `${indent}(${rest.length} more)`)] : rows;
  }
  return [row(root.stored, "/"), ...rowsBelow(root, "  ")];
}
