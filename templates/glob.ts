import { fail } from "./errors.ts";
import { childPath, splitPath } from "./paths.ts";
import type { TreeNode } from "./tree.ts";

/** Turns `a{b,c}` into `ab` and `ac`. Braces with no comma are left as they are. */
export function expandBraces(pattern: string): string[] {
  const groups: number[][] = [];
  for (const { 0: token, index = 0 } of pattern.matchAll(/\\[\s\S]|[{,}]/g)) {
    if (token === "{") groups.push([index]);
    if (token === ",") groups[groups.length - 1]?.push(index);
    const cuts = token === "}" ? groups.pop() : undefined;
    if (!cuts || cuts.length < 2) continue;
    const expanded = cuts.flatMap((cut, i) => {
      const choice = pattern.slice(cut + 1, cuts[i + 1] ?? index);
      return expandBraces(pattern.slice(0, cuts[0]) + choice + pattern.slice(index + 1));
    });
    return [...new Set(expanded)];
  }
  return [pattern];
}

/** A name also matches its own spelling, so `[id].txt` finds the file of that name. */
function nameMatcher(segment: string): (name: string) => boolean {
  const literal = (char: string) => `\\u{${char.codePointAt(0)?.toString(16)}}`;
  const tokens = /\\([\s\S])|\[([!^]?)(\]?(?:\\[\s\S]|[^\]\\])*)\]|\*+|[\s\S]/gu;
  const source = segment.replace(tokens, (token, escaped?: string, not?: string, set?: string) => {
    if (token === "?") return ".";
    if (token[0] === "*") return ".*";
    if (!set) return [...(escaped ?? token)].map(literal).join("");
    const members = set.replace(/\\([\s\S])|([^-])/gu, (_, a, b) => literal(a ?? b));
    return `[${not ? "^" : ""}${members}]`;
  });
  try {
    const expression = new RegExp(`^${source}$`, "su");
    return (name) => name === segment || expression.test(name);
  } catch {
    return fail("EINVAL", "glob", segment, "range out of order");
  }
}

export function globTree(root: TreeNode, pattern: string): string[] {
  if (typeof pattern !== "string") fail("EINVAL", "glob", "/", "pattern is not a string");
  const paths = new Set<string>();
  for (const alternative of expandBraces(pattern)) {
    let reached = new Map([["/", root]]);
    // `a/**` matches `a` itself, but after a star it needs something below, as in picomatch.
    for (const segment of splitPath(alternative.replace(/(^|[^*])\*(\/\*\*)+$/, "$&/*"))) {
      const matches = nameMatcher(segment);
      // A map visits what is added while it is iterated, which takes `**` to any depth.
      const next = segment === "**" ? reached : new Map<string, TreeNode>();
      for (const [path, node] of reached) {
        for (const [name, child] of node.children?.entries() ?? []) {
          if (matches(name)) next.set(childPath(path, name), child);
        }
      }
      reached = next;
    }
    for (const [path, node] of reached) {
      if (path !== "/" && (node.children || !alternative.endsWith("/"))) paths.add(path);
    }
  }
  return [...paths].sort();
}
