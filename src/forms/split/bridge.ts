// Parts keep their names, so an index and its parts cannot all be replaced in one rename. The index
// is first replaced by a bridge, which imports the new parts under tagged names. The module is then
// whole at every moment, and the tagged files are removed as stale parts once all is in place.
import { copyFileSync, existsSync, linkSync, writeFileSync } from "node:fs";
import { randomTag, removeTemporary } from "../../base/temporary.ts";
import type { Output } from "../../format/output.ts";
import { partPath, partRedirect } from "./part-files.ts";
import type { Part } from "./parts.ts";

/** The name under which an index imports a part. */
export type Naming = (part: Part) => string;

function linkOrCopy(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch {
    copyFileSync(from, to);
  }
}

export function bridge(
  output: Output,
  parts: Part[],
  replaceIndex: (nameOf: Naming) => void,
): void {
  if (!parts.some(({ draft }) => draft.staged && existsSync(draft.path))) return;
  const tag = randomTag();
  const nameOf: Naming = ({ name, draft }) => (draft.staged ? `${name}.${tag}` : name);
  const tagged: string[] = [];
  try {
    for (const part of parts) {
      if (!part.draft.staged) continue;
      const file = partPath(output, nameOf(part));
      const redirects = partRedirect(output, nameOf(part));
      tagged.push(file, ...redirects.map((it) => it.path));
      linkOrCopy(part.draft.staged, file);
      for (const it of redirects) writeFileSync(it.path, it.text);
    }
    replaceIndex(nameOf);
  } catch (error) {
    tagged.forEach(removeTemporary);
    throw error;
  }
}
