// Trees whose files start with given letters, so that a test can tell whose files a module has.
import { prose } from "./project.js";

/** One file in `dir` for each of the letters in `words`. */
export const tree = (dir, words) =>
  Object.fromEntries([...words].map((it, i) => [`${dir}/${i}.txt`, prose(it + i)]));

/** The first letter of each file in the module `out`, as a new process reads them. */
export const initials = (p, out) =>
  p
    .must(process.execPath, [
      "--input-type=module",
      "-e",
      `const { assets } = await import("./${out}"); console.log(assets.glob("*").map((it) => assets.readFile(it, "utf8")[0]).join(""))`,
    ])
    .trim();
