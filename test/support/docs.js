import fs from "node:fs";
import { repo } from "./project.js";

/** The code blocks of a page, each with its language and the heading above it. */
export function snippets(page) {
  const found = [];
  let heading;
  const pieces = /^#+ (.*)|^```(\w*)\n([\s\S]*?)^```/gm;
  for (const [, title, language, code] of fs
    .readFileSync(`${repo}/${page}`, "utf8")
    .matchAll(pieces)) {
    if (title) heading = title;
    else found.push({ heading, language, code });
  }
  return found;
}

export const snippet = (page, heading) => snippets(page).find((it) => it.heading === heading).code;
