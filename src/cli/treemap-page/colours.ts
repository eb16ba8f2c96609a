// Gives a colour to the extensions that take the most room in the module, and one to all the rest.
import type { SizeNode } from "../size-tree.ts";

const PALETTE = ["#ecd591", "#9cc7f0", "#a5dba0", "#f2a9a4", "#c9b0ea", "#8fdcd6", "#f5b97f"];
const OTHER = { label: "other files", colour: "#c4bcb2" };

type FileColour = typeof OTHER;

function extensionOf(name: string): string {
  return /.(\.[^.]+)$/s.exec(name)?.[1]?.toLowerCase() ?? "";
}

function filesIn(node: SizeNode): SizeNode[] {
  return node.children?.flatMap(filesIn) ?? [node];
}

/** `key` has each colour that is in use, largest first. */
export function assignColours(root: SizeNode): {
  key: FileColour[];
  colourOf(name: string): string;
} {
  const stored = new Map<string, number>();
  for (const file of filesIn(root)) {
    const extension = extensionOf(file.name);
    stored.set(extension, (stored.get(extension) ?? 0) + file.stored);
  }
  const ranked = [...stored].filter(([extension]) => extension).sort((a, b) => b[1] - a[1]);
  const key = PALETTE.flatMap((colour, i) => (ranked[i] ? { label: ranked[i][0], colour } : []));
  return {
    key: stored.size > key.length ? [...key, OTHER] : key,
    colourOf: (name) => (key.find((it) => it.label === extensionOf(name)) ?? OTHER).colour,
  };
}
