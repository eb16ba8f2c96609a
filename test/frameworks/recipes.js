import { fileNameOf, snippet } from "../support/docs.js";

/** The snippet under a heading of a page in docs/, as the file that its first line names. */
export function recipe(heading, dir = ".", page = "frameworks") {
  const code = snippet(`docs/${page}.md`, heading);
  return { [`${dir}/${fileNameOf(code)}`]: code };
}
