import { fail } from "./errors.ts";
import { tryOrUndefined } from "./host.ts";
import { childPath, splitPath } from "./paths.ts";
import type { TreeNode } from "./tree.ts";

/** The offsets of `{`, each `,` and `}` in the first outermost group that has a comma. */
function firstGroup(pattern: string): number[] | undefined {
  const open: number[][] = [];
  let first: number[] | undefined;
  for (const { 0: token, index = 0 } of pattern.matchAll(/\\[\s\S]|[{,}]/g)) {
    if (token === "{") open.push([]);
    if (token.length === 1) open[open.length - 1]?.push(index);
    const cuts = token === "}" ? open.pop() : undefined;
    if (cuts?.[2]) first = cuts;
    if (first && open.length === 0) break;
  }
  return first;
}

/**
 * Turns `a{b,c}` into `ab` and `ac`. Braces with no comma are left as they are. A choice that
 * leaves no name, as in `{a,}`, `{a,.}` or `{a,}/b`, is dropped: it would stand for its parent.
 */
export function expandBraces(pattern: string): string[] {
  const expanded: string[] = [];
  // A set visits what is added while it is iterated, and each text once.
  const texts = new Set([pattern]);
  for (const text of texts) {
    const cuts = firstGroup(text) ?? [];
    if (cuts.length === 0) expanded.push(text);
    const [head, tail] = [text.slice(0, cuts[0]), text.slice(Math.max(...cuts) + 1)];
    for (const [i, end] of cuts.slice(1).entries()) {
      const choice = text.slice(Number(cuts[i]) + 1, end);
      const name = head.slice(head.lastIndexOf("/") + 1) + choice;
      const isEmpty = /^\/*$/.test(name) && tail[0] === "/";
      if (!isEmpty && !/^(\.?\/)*\.?$/.test(name + tail)) texts.add(head + choice + tail);
    }
    if (expanded.length > 1e4 || texts.size > 2e4)
      fail("EINVAL", "glob", pattern, "over 10,000 alternatives");
  }
  return expanded;
}

/** A segment also matches its own text, so `[id].txt` finds the file of that name. */
function nameMatcher(segment: string): (name: string) => boolean {
  const literal = (char: string) => `\\u{${char.codePointAt(0)?.toString(16)}}`;
  const tokens = /\\([\s\S])|\[([!^]?)(\]?(?:\\[\s\S]|[^\]\\])*)\]|\*+|[\s\S]/gu;
  const source = segment.replace(tokens, (token, escaped?: string, not?: string, set?: string) => {
    if (token === "?") return ".";
    if (token[0] === "*") return "*";
    if (!set) return Array.from(escaped ?? token, literal).join("");
    const members = set.replace(/\\([\s\S])|([^-])/gu, (_, a, b) => literal(a ?? b));
    return `[${not ? "^" : ""}${members}]`;
  });
  // What lies between two stars is taken where it first fits. A lookahead is never tried again,
  // so the time stays linear in the number of stars.
  let group = 0;
  const once = source.replace(/\*([^*]*)(?=\*)/g, (_, fixed) => `(?=(.{0,}?${fixed}))\\${++group}`);
  const expression =
    tryOrUndefined(() => new RegExp(`^${once.replace("*", ".*")}$`, "su")) ??
    fail("EINVAL", "glob", segment, "range out of order");
  return (name) => name === segment || expression.test(name);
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
  return Array.from(paths).sort();
}
