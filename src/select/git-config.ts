// Reads the syntax of git's config files, as `git config -f` does.

/** Each is matched where the last one ended. A value runs to a line end that no backslash escapes. */
const blank = /(?:\s|[#;].*)+/y;
const sectionHeader = /\[([a-z\d.-]+)(?:[ \t]+"((?:[^"\\\n]|\\.)*)")?\]/iy;
const variable =
  /([a-z][a-z\d-]*)[ \t]*(?:=((?:[^"\\#;\n]|\\[\\"ntb\n]|"(?:[^"\\\n]|\\[\\"ntb\n])*")*)(?=[#;\n])|(?=\n))/iy;

const escapes: Record<string, string> = { n: "\n", t: "\t", b: "\b", "\n": "" };

/** Drops quotes, escapes, and the white space that stands outside quotes at either end. */
function decodeValue(written: string): string {
  let value = "";
  let spaces = "";
  let isQuoted = false;
  for (const [piece, escaped] of written.matchAll(/\\([\s\S])|[\s\S]/g)) {
    if (!isQuoted && /^[ \t\r]$/.test(piece)) {
      if (value) spaces += piece;
      continue;
    }
    value += spaces;
    spaces = "";
    if (piece === '"') isQuoted = !isQuoted;
    else value += escaped === undefined ? piece : (escapes[escaped] ?? escaped);
  }
  return value;
}

/**
 * The last value of each variable, by a name such as `submodule.Lib.path`. Only a quoted subsection
 * keeps its case. It stops at a line that git would refuse.
 */
export function parseGitConfig(source: string): Map<string, string> {
  const text = `${source.replaceAll("\r\n", "\n")}\n`;
  const values = new Map<string, string>();
  let section = "";
  let at = 0;
  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  }
  for (;;) {
    take(blank);
    const [, name, subsection] = take(sectionHeader) ?? [];
    if (name) {
      section =
        name.toLowerCase() +
        (subsection === undefined ? "" : `.${subsection.replace(/\\(.)/g, "$1")}`);
      continue;
    }
    const [, key, value = ""] = take(variable) ?? [];
    if (!key) return values;
    values.set(`${section}.${key.toLowerCase()}`, decodeValue(value));
  }
}
