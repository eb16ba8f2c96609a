import { snippet } from "../support/docs.js";

/** The snippet under a heading of docs/frameworks.md, as the file that its first line names. */
export function recipe(heading, dir = ".") {
  const code = snippet("docs/frameworks.md", heading);
  return { [`${dir}/${code.split(/\s/)[1]}`]: code };
}
