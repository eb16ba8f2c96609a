import { noise } from "./project.js";

/** Files that resemble each other, of about 2 kB. Some 75 of them fill a block. */
export const smallFiles = (count, dir = "") =>
  Object.fromEntries(
    Array.from({ length: count }, (_, i) => [
      `${dir}/${String(i).padStart(4, "0")}.svg`,
      `<svg>${"<path d='M0 0'/>".repeat(120)}${noise(20, i).toString("hex")}</svg>`,
    ]),
  );

/** The text of each block of a solid module. */
export const blocksOf = (module) => module.match(/^ {2}\{\n {4}files: [\s\S]*?^ {2}\},\n/gm) ?? [];

export const pathsIn = (block) =>
  [...block.matchAll(/^ +\["(.*)",\d+,\d+\],$/gm)].map((it) => it[1]);
